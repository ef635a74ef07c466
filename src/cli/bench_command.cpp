#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "cli/bench_ensemble.hpp"
#include "cli/commands.hpp"
#include "cli/json_file.hpp"
#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "kernels/cuda/gpu.hpp"
#include "model/blank_state.hpp"
#include "model/steps/rules.hpp"
#include "run/prepare.hpp"
#include "settings/values.hpp"
#include "validation/benchmark.hpp"
#include "validation/observe.hpp"

namespace activedisks::cli {
namespace {

/// A system, and the engines to time on it.
struct BenchCase {
  Parameters parameters;
  bool slab;
  std::vector<EngineOptions> engines;
};

std::vector<Settings> expand(const std::vector<Settings>& grid, const std::string& key,
                             const std::string& list) {
  return activedisks::expand(grid, key, to_list(list));
}

/// With whatever sets a GPU apart from its defaults.
std::string name_of(const EngineInfo& info, const EngineOptions& options) {
  std::string name = to_string(info.kind) + ", " + info.hardware;
  if (info.kind != EngineKind::cuda) return name;
  const auto& [tile, crowded_first, graph_sweeps] = options.tuning;
  if (tile) name += fmt::format(", tiles of {} KiB", *tile);
  if (!crowded_first) name += ", cells in any order";
  if (graph_sweeps != GpuTuning().graph_sweeps) name += fmt::format(", graphs of {}", graph_sweeps);
  return options.graphs ? name : name + ", no graphs";
}

/// Those that can run, without repeats: a small system may have work for only one thread.
std::vector<EngineOptions> distinct_engines(const System& system, const std::vector<Settings>& grid,
                                            std::set<std::string>& skipped) {
  std::vector<EngineOptions> engines;
  std::set<std::pair<std::string, std::optional<double>>> seen;
  for (const Settings& settings : grid) {
    EngineOptions options = to_options(settings).engine;
    if (const auto reason =
            options.kind == EngineKind::event ? why_not_event(system) : std::nullopt) {
      if (system.parameters.interacting()) skipped.insert("event: " + *reason);
      continue;
    }
    // Here "auto" is the GPU if there is one, however small the system.
    const bool gpu_if_any = options.kind == EngineKind::automatic && !options.device;
    if (gpu_if_any) options.kind = EngineKind::cuda;
    const EnginePlan plan =
        gpu_if_any ? plan_or_fall_back(system, options) : plan_engine(system, options);
    const EngineInfo& info = plan.info;
    if (is_refused(plan)) {
      skipped.insert("cuda: " + info.reason);
      continue;
    }
    if (seen.emplace(name_of(info, options), info.cell_width).second) engines.push_back(options);
  }
  return engines;
}

std::vector<Settings> listed_engines(Arguments& arguments) {
  std::vector<Settings> engines =
      expand({Settings()}, "engine", arguments.take("engine").value_or("sequential,cpu,auto"));
  engines = expand(engines, "threads",
                   arguments.take("threads").value_or(fmt::format("1,{}", default_threads())));
  std::vector<std::string> keys = gpu_keys();
  keys.insert(keys.begin(), {"simd", "cell"});
  for (const std::string& key : keys) {
    if (const auto list = arguments.take(key)) engines = expand(engines, key, *list);
  }
  return engines;
}

std::vector<Settings> listed_models(Arguments& arguments) {
  // Steps of one length lose their memory at τ = 1, and take no less.
  const auto steps = arguments.values.find("steps");
  const bool of_one_length = steps != arguments.values.end() &&
                             has_fixed_length(to_options({*steps}).steps.value_or(StepRule::walk));
  std::vector<Settings> models{{{"phi", "0.12"}, {"tau", "100"}},
                               {{"phi", "0.5"}, {"tau", "100"}},
                               {{"phi", "0.31"}, {"tau", "900"}},
                               {{"phi", "0.7"}, {"tau", of_one_length ? "1" : "0"}}};
  // The default slab needs its own noise, and would not fit every box that an option could give.
  const bool only_defaults = std::ranges::none_of(arguments.values, [](const auto& given) {
    return find_setting(given.first).group == "Model";
  });
  if (only_defaults)
    models.push_back({{"phi", "0.31"}, {"tau", "900"}, {"eta", "0.5"}, {"init", "slab"}});
  if (arguments.values.contains("phi") || arguments.values.contains("tau")) {
    models = expand({Settings()}, "phi", arguments.take("phi").value_or("0.12"));
    models = expand(models, "tau", arguments.take("tau").value_or("100"));
  }
  for (const char* key : {"eta", "init"}) {
    if (const auto list = arguments.take(key)) models = expand(models, key, *list);
  }
  for (const std::string& key : extra_model_keys()) {
    if (const auto value = arguments.take(key)) models = activedisks::expand(models, key, {*value});
  }
  // Free disks come first, as the yardstick.
  std::erase_if(models,
                [](const Settings& model) { return to_options(model).packing_fraction == 0; });
  models.insert(models.begin(), Settings{{"phi", "0"}, {"tau", "100"}});
  return models;
}

std::vector<BenchCase> plan_cases(Arguments& arguments, const std::vector<Settings>& engines,
                                  std::set<std::string>& skipped) {
  static const std::vector<std::string> starts{"random", "slab"};
  const std::string sizes = arguments.take("disks").value_or("1e3,1e4,1e5,1e6");
  const std::vector<Settings> models = listed_models(arguments);
  std::vector<BenchCase> cases;
  for (const std::string& disks : to_list(sizes)) {
    for (Settings model : models) {
      model.insert({{"disks", disks}, {"sweeps", "0"}, {"engine", "cpu"}, {"init", "random"}});
      const bool slab = to_choice("--init", model["init"], starts) == 1;
      const Parameters parameters = parameters_of(complete(to_options(model)));
      if (!slab && validation::needs_lattice(parameters)) model["init"] = "lattice";
      prepare(to_options(model));  // It refuses what no start reaches, or no memory holds.
      cases.push_back(
          {parameters, slab, distinct_engines(make_system(parameters), engines, skipped)});
    }
  }
  return cases;
}

class BenchTable {
 public:
  /// A GPU's name widens its column.
  explicit BenchTable(const std::vector<BenchCase>& cases) {
    for (const EngineOptions& options : cases.front().engines) {
      const EngineInfo info = plan_engine(make_system(cases.front().parameters), options).info;
      width_ = std::max(width_, name_of(info, options).size());
    }
    fmt::print("{}\n\n{:>9}{:>7}{:>7}{:>6}  {:<{}}{:>7}{:>11}{:>10}{:>8}\n", processor_name(),
               "disks", "phi", "tau", "eta", "engine", width_, "cell", "trials/s", "ns/trial",
               "/ free");
  }

  void add(const BenchCase& timed, const EngineOptions& options, const EngineInfo& info,
           const validation::Throughput& throughput) {
    const Parameters& p = timed.parameters;
    const double rate = throughput.trials_per_second;
    const std::string engine = name_of(info, options);
    if (!p.interacting()) free_rates_[{p.disks, engine}] = rate;
    const auto free = free_rates_.find({p.disks, engine});
    const double cost = free == free_rates_.end() ? NAN : free->second / rate;
    fmt::print("{:>9}{:>7g}{:>7g}{:>6g}  {:<{}}{:>7}{:>11.2e}{:>10.3g}{:>8}{}\n", p.disks,
               p.packing_fraction, p.persistence_time, p.translational_noise, engine, width_,
               info.cell_width ? fmt::format("{:.1f}", *info.cell_width) : "-", rate, 1e9 / rate,
               std::isnan(cost) ? "-" : fmt::format("{:.1f}", cost), timed.slab ? "  slab" : "");
    std::fflush(stdout);
    timings_[{p.packing_fraction, p.persistence_time, p.translational_noise, timed.slab}].push_back(
        {p.disks, info.kind == EngineKind::cuda, rate});
    nlohmann::ordered_json& row = rows_.emplace_back();
    for (const Parameter& parameter : model_parameters()) {
      row[parameter.key] = parameter.value(p);
      if (!parameter.choices.empty()) row[parameter.key] = parameter.text(parameter.value(p));
    }
    row["obstacles"] = p.obstacles.list().size();
    row.update({{"disks", p.disks},
                {"engine", to_string(info.kind)},
                {"hardware", info.hardware},
                {"threads", info.threads},
                {"cell", info.cell_width.value_or(NAN)},
                {"trials_per_second", rate},
                {"cost_over_free_disks", cost},
                {"init", timed.slab ? "slab" : "random"}});
    if (info.kind != EngineKind::cuda) return;
    row.update({{"graphs", options.graphs},
                {"graph_sweeps", options.tuning.graph_sweeps},
                {"crowded_first", options.tuning.crowded_first},
                {"tile", throughput.tile},
                {"share_outside_shared_memory", throughput.share_outside_tiles}});
  }

  const nlohmann::ordered_json& rows() const { return rows_; }

  /// Prints and returns them, for the states that were timed both on a GPU and on the CPU.
  nlohmann::ordered_json report_crossovers() const {
    auto found = nlohmann::ordered_json::array();
    for (const auto& [state, timings] : timings_) {
      const auto on_gpu = std::ranges::count_if(timings, &validation::Timing::on_gpu);
      if (on_gpu == 0 || on_gpu == std::ssize(timings)) continue;
      const auto [phi, tau, eta, slab] = state;
      const std::optional<std::uint64_t> disks = validation::crossover(timings);
      fmt::print("phi {:g}, tau {:g}, eta {:g}{}: the GPU is {}\n", phi, tau, eta,
                 slab ? ", slab" : "",
                 disks ? fmt::format("fastest from {} disks on", *disks)
                       : "not the fastest at the largest size");
      found.push_back({{"phi", phi},
                       {"tau", tau},
                       {"eta", eta},
                       {"init", slab ? "slab" : "random"},
                       {"disks", nullptr}});
      if (disks) found.back()["disks"] = *disks;
    }
    if (!found.empty()) {
      fmt::print("--engine auto takes it above {} disks.\n", most_disks_too_few_for_a_gpu);
    }
    return found;
  }

 private:
  std::size_t width_ = 31;
  std::map<std::tuple<double, double, double, bool>, std::vector<validation::Timing>> timings_;
  std::map<std::pair<std::uint64_t, std::string>, double> free_rates_;
  nlohmann::ordered_json rows_ = nlohmann::ordered_json::array();
};

/// Prints and returns them, for the GPUs that were timed.
nlohmann::ordered_json report_bandwidths(const std::vector<BenchCase>& cases) {
  const BenchCase& any = cases.front();
  auto found = nlohmann::ordered_json::array();
  std::set<int> devices;
  for (const EngineOptions& wanted : any.engines) {
    const auto [options, info] = plan_engine(make_system(any.parameters), wanted);
    if (info.kind != EngineKind::cuda || !devices.insert(*options.device).second) continue;
    try {
      const double rate = gpu::copy_bandwidth(*options.device);
      fmt::print("Device {} copies at {:.0f} GB/s, read plus written.\n", *options.device,
                 rate / 1e9);
      found.push_back({{"hardware", info.hardware}, {"bytes_per_second", rate}});
    } catch (const DeviceError& error) {
      fmt::print("Skipped the copy bandwidth: {}\n", error.what());
    }
  }
  return found;
}

void time_single_systems(const std::vector<BenchCase>& cases, double seconds,
                         nlohmann::ordered_json& report) {
  BenchTable table(cases);
  for (const BenchCase& one : cases) {
    const State state = one.slab ? validation::separated_state(one.parameters)
                                 : validation::clustered_state(one.parameters);
    for (const EngineOptions& options : one.engines) {
      const auto engine = make_engine(state, options);
      table.add(one, options, engine->info(), validation::measure_throughput(*engine, seconds));
    }
  }
  fmt::print("\n");
  report["rows"] = table.rows();
  report["crossovers"] = table.report_crossovers();
  report["copy_bandwidths"] = report_bandwidths(cases);
}

}  // namespace

Status bench_command(Words words) {
  Syntax syntax{
      .command = "bench",
      .description =
          "Measure trials per second on steady states, beside the cost of free\n"
          "disks. Every combination of the listed values is timed.",
      .flags = {
          {"disks", "LIST", "Default 1e3,1e4,1e5,1e6"},
          {"phi", "LIST",
           "Default: 0.12 and 0.5 at tau 100, 0.31 at tau 900, 0.7 at tau 0, and a "
           "slab of 0.31 at tau 900 and eta 0.5"},
          {"tau", "LIST", "Default 100"},
          {"eta", "LIST", "Default 0"},
          {"init", "LIST", "random (default), or slab for a separated state"},
          {"points", "LIST",
           "Time so many systems at once, over the plane of phi and tau, in place "
           "of single ones. Their --disks is 4000 by default"},
          {"seconds", "S", "Least time for each row (default 0.5)"},
          {"engine", "LIST",
           "Default: sequential, cpu, and cuda if there is a GPU. There is also event", "Engine"},
          {"threads", "LIST", "Default: 1, and all cores", "Engine"},
          {"simd", "LIST", "Default: the best instruction set", "Engine"},
          {"cell", "LIST", "Default: each engine's own width", "Engine"}}};
  syntax.with_settings(gpu_keys()).with_settings(extra_model_keys());
  JsonFile::add_flags(syntax);
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const JsonFile file(syntax, *arguments);
  const double seconds = arguments->take_number("seconds").value_or(0.5);
  if (seconds < 0) throw InputError(fmt::format("--seconds must be 0 or more, not {}", seconds));
  std::set<std::string> skipped;
  const std::vector<Settings> engines = listed_engines(*arguments);
  const bool names_no_system = arguments->values.empty();
  const std::optional<std::string> points = arguments->take("points");
  const std::string point_disks = points ? arguments->take("disks").value_or("4000") : "4000";
  if (points && !arguments->values.empty()) {
    throw InputError(fmt::format("--points times states of its own, so it takes no --{}",
                                 find_setting(arguments->values.begin()->first).flag()));
  }
  std::optional<EnsembleBench> ensembles;
  if (points || (names_no_system && !available_gpus().empty()))
    ensembles.emplace(points.value_or("512"), point_disks, engines, skipped);

  const auto none = nlohmann::ordered_json::array();
  nlohmann::ordered_json report{{"rows", none},
                                {"skipped", none},
                                {"crossovers", none},
                                {"copy_bandwidths", none},
                                {"ensembles", none}};
  if (!points) time_single_systems(plan_cases(*arguments, engines, skipped), seconds, report);
  if (ensembles) report["ensembles"] = ensembles->run(seconds);
  for (const std::string& reason : skipped) fmt::print("Skipped {}\n", reason);
  report["skipped"] = skipped;
  file.write(report);
  return Status::done;
}

}  // namespace activedisks::cli
