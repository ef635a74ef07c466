// From a scan file to its points.

#include <fmt/format.h>
#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <set>

#include "activedisks/scan.hpp"
#include "engines/engines.hpp"
#include "run/prepare.hpp"
#include "run/source.hpp"
#include "scan/ranges.hpp"
#include "settings/lengths.hpp"
#include "settings/obstacles.hpp"
#include "settings/request.hpp"
#include "settings/run_file.hpp"
#include "settings/stages.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

constexpr std::size_t max_points = 1'000'000;

struct ScanFile {
  std::map<std::string, std::vector<std::string>> values;
  std::uint64_t replicas = 1;

  void read(const std::string& key, const toml::node& node, const std::filesystem::path& file) {
    if (key == "replicas") {
      replicas = to_count(key, to_text(node));
      if (replicas == 0 || replicas > max_points) throw InputError("it must be from 1 to 1e6");
      return;
    }
    if (key == "out" || key == "overwrite" || key == "max_time" || key == "threads" ||
        key == "device") {
      throw InputError("it is for the scan as a whole to decide; see `activedisks scan --help`");
    }
    if (values.contains(key)) throw InputError("it is given twice");
    values[key] = values_of(find_setting(key, {"replicas"}), node);
    for (std::string& value : values[key]) {
      value = beside(file, key, value);
      check_value(key, value);
    }
  }
};

ScanFile read_scan_file(const std::filesystem::path& file) {
  ScanFile scan;
  const toml::table table = read_toml(file);
  for (const auto& [name, node] : table) {
    try {
      scan.read(key_for(name.str()), node, file);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}: {}", where(file, node), name.str(), error.what()));
    }
  }
  return scan;
}

std::uint64_t text_hash(const std::string& text) { return XXH64(text.data(), text.size(), 0); }

/// The options that make two runs different runs. Defaults are left out, so that writing one down,
/// or a later release adding one, renames nothing.
std::string identity(const PreparedRun& run, const std::vector<std::string>& varied) {
  RunOptions options = run.options;
  if (run.state) options.init = std::to_string(state_hash(*run.state));  // Not where the file lies.
  const Parameters model = parameters_of(options);
  RunOptions plain{.sweeps = 0};
  for (const Parameter& parameter : model_parameters()) {
    const bool required = parameter.recorded == Parameter::Recorded::required;
    parameter.members.give(plain,
                           required ? parameter.value(model) : parameter.default_value(model));
  }
  const Settings defaults = to_settings(complete(plain));
  std::string text;
  for (const auto& [key, value] : to_settings(options)) {
    // A point is extended, or moved between CPU and GPU, unless the scan is about just that.
    const bool may_change = key == "sweeps" || key == "checkpoint_every" || key == "picture" ||
                            (key == "engine" && has_cells(options.engine.kind));
    const bool is_default = defaults.contains(key) && defaults.at(key) == value;
    if (may_change ? std::ranges::count(varied, key) > 0 : !is_default)
      text += fmt::format("{}={};", key, value);
  }
  return text;
}

/// So that points which differ beyond the paper's model get independent seeds. Otherwise empty.
std::string extras_in_seed(const Parameters& model) {
  std::string mixture;
  bool is_mixture = false;
  std::string others;
  for (const Parameter& parameter : model_parameters()) {
    if (parameter.in_seed == Parameter::InSeed::with_mixtures) {
      mixture += fmt::format(" {}", parameter.value(model));
      is_mixture = is_mixture || parameter.is_changed(model);
    } else if (parameter.in_seed == Parameter::InSeed::if_changed && parameter.is_changed(model)) {
      others += fmt::format(" {}={}", parameter.key, parameter.value(model));
    }
  }
  if (!model.obstacles.empty()) others += " obstacles=" + obstacles_text(model.obstacles);
  return is_mixture ? mixture + others : others;
}

void add_replicas(const PreparedRun& run, std::uint64_t replicas,
                  const std::vector<std::string>& varied, std::vector<ScanPoint>& points) {
  const RunOptions& options = run.options;
  const Parameters p = parameters_of(options);
  const std::string model = fmt::format("N{}_phi{}_tau{}_eta{}", p.disks, p.packing_fraction,
                                        p.persistence_time, p.translational_noise);
  const std::string rest = identity(run, varied);
  const std::string group = fmt::format("{}_{:08x}", model, text_hash(rest) >> 32);
  for (std::uint64_t replica = 0; replica < replicas; ++replica) {
    ScanPoint point{fmt::format("{}_r{}", group, replica), group, options, p.seed};
    point.options.seed =
        text_hash(fmt::format("{} {} {} {}{}{}", model, p.max_step, p.seed, replica,
                              extras_in_seed(p), stages_text(options.stages))) >>
        1;
    points.push_back(std::move(point));
  }
}

PreparedRun checked_run(const Settings& settings) {
  const RunOptions given = requested_run(settings, tau_of_run);
  RunOptions options = given;
  // Which GPU, if any, is settled when the point runs.
  const EngineKind kind = options.engine.kind;
  if (has_cells(kind)) options.engine.kind = EngineKind::cpu;
  PreparedRun run = prepare(options);
  run.options.engine.kind = kind;
  // A folder's name depends on these as they were typed.
  if (!given.measure.names.empty()) run.options.measure.names = given.measure.names;
  return run;
}

}  // namespace

double ScanPoint::trials() const {
  const auto [warmup, measured] = expected_lengths(options);
  return static_cast<double>(*options.disks) *
         static_cast<double>(staged_sweeps(options) + warmup + measured);
}

ScanPlan ScanPlan::for_folder(const std::filesystem::path& out) const {
  const auto holds_its_own = [&](const std::vector<ScanPoint>& some,
                                 const std::vector<ScanPoint>& others) {
    for (std::size_t i = 0; i < earlier_points.size(); ++i) {
      if (some[i].name != others[i].name && exists(out / some[i].name)) return true;
    }
    return false;
  };
  const bool earlier =
      holds_its_own(earlier_points, points) && !holds_its_own(points, earlier_points);
  return earlier ? ScanPlan{earlier_points, varied} : *this;
}

ScanPlan read_scan(const std::filesystem::path& file) {
  const ScanFile scan = read_scan_file(file);
  ScanPlan plan;
  std::vector<Settings> grid{{}};
  for (const Setting& setting : run_settings()) {
    const auto found = scan.values.find(setting.key);
    if (found == scan.values.end()) continue;
    if (found->second.size() > 1) plan.varied.push_back(setting.key);
    if (grid.size() * found->second.size() * scan.replicas > max_points) {
      throw InputError(
          fmt::format("{}: {} takes the scan past 1e6 points", file.string(), setting.key));
    }
    grid = expand(grid, setting.key, found->second);
  }

  std::set<std::string> groups;
  for (const Settings& settings : grid) {
    try {
      PreparedRun run = checked_run(settings);
      add_replicas(run, scan.replicas, plan.varied, plan.points);
      if (!settings.contains("init")) {
        run.options.init = "random";
        add_replicas(run, scan.replicas, plan.varied, plan.earlier_points);
      }
      if (!groups.insert(plan.points.back().group).second)
        throw InputError("it repeats another point");
    } catch (const InputError& error) {
      std::string point;
      for (const std::string& key : plan.varied)
        point += fmt::format(", {} = {}", key, settings.at(key));
      throw InputError(fmt::format("{}{}: {}", file.string(), point, with_keys(error.what())));
    }
  }
  if (std::ranges::equal(plan.points, plan.earlier_points, {}, &ScanPoint::name, &ScanPoint::name))
    plan.earlier_points.clear();
  // A box that stands in for N or for φ is not kept, so that is what varies.
  if (std::ranges::count(plan.varied, "box") > 0 && !plan.points.front().options.box) {
    const std::string derived = scan.values.contains("disks") ? "phi" : "disks";
    std::ranges::replace(plan.varied, std::string("box"), derived);
  }
  return plan;
}

}  // namespace activedisks
