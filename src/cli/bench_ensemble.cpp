#include "cli/bench_ensemble.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "model/blank_state.hpp"
#include "run/prepare.hpp"
#include "settings/values.hpp"
#include "validation/benchmark.hpp"

namespace activedisks::cli {
namespace {

std::pair<std::size_t, std::uint64_t> checked_size(const std::string& points,
                                                   const std::string& disks) {
  const std::pair size{to_count("--points", points), to_count("--disks", disks)};
  Parameters{.disks = size.second, .packing_fraction = 0.5}.validate();
  const auto most = static_cast<std::uint64_t>(static_cast<double>(available_memory()) /
                                               (peak_memory(size.second) + 1e6));
  if (size.first >= 1 && size.first <= most) return size;
  throw InputError(
      fmt::format("--points must be from 1 to {} for {} disks in the memory here, not {}", most,
                  size.second, size.first));
}

bool runs_alike(const EngineOptions& one, const EngineOptions& other) {
  if (one.kind != other.kind || one.cell_width != other.cell_width) return false;
  if (one.kind == EngineKind::cpu)
    return one.threads == other.threads && one.instructions == other.instructions;
  return one.device == other.device && one.graphs == other.graphs && one.tuning == other.tuning;
}

}  // namespace

EnsembleBench::EnsembleBench(const std::string& points, const std::string& disks,
                             const std::vector<Settings>& engines, std::set<std::string>& skipped) {
  for (const std::string& each : to_list(disks)) {
    for (const std::string& count : to_list(points))
      points_and_disks_.push_back(checked_size(count, each));
  }
  const System any = make_system({.disks = 1000, .packing_fraction = 0.5});
  for (const Settings& settings : engines) {
    EngineOptions options = to_options(settings).engine;
    if (!has_cells(options.kind)) continue;
    const bool gpu_if_any = options.kind == EngineKind::automatic && !options.device;
    if (options.kind == EngineKind::automatic) options.kind = EngineKind::cuda;
    const EnginePlan plan =
        gpu_if_any ? plan_or_fall_back(any, options) : plan_engine(any, options);
    const auto is_alike = [&](const EngineOptions& other) { return runs_alike(options, other); };
    if (is_refused(plan)) {
      skipped.insert("cuda: " + plan.info.reason);
    } else if (std::ranges::none_of(engines_, is_alike)) {
      engines_.push_back(options);
    }
  }
}

nlohmann::ordered_json EnsembleBench::run(double seconds) const {
  fmt::print("Many points at once, over the plane of phi and tau\n\n{:>9}{:>9}{:>11}  {}\n",
             "points", "disks", "trials/s", "engine");
  auto rows = nlohmann::ordered_json::array();
  for (const auto& [points, disks] : points_and_disks_) {
    const std::vector<State> states = validation::plane_of_states(points, disks);
    for (const EngineOptions& options : engines_) {
      const bool on_gpu = options.kind == EngineKind::cuda;
      const int cores = on_gpu ? 1 : use_threads(options.threads, {});
      const auto [rate, info] = validation::measure_ensemble(states, options, cores, seconds);
      const std::string hardware =
          on_gpu ? info.hardware
                 : fmt::format("{}, each with {}", counted(cores, "core"), info.hardware);
      fmt::print("{:>9}{:>9}{:>11.2e}  {}, {}\n", points, disks, rate, to_string(info.kind),
                 hardware);
      std::fflush(stdout);
      rows.push_back({{"points", points},
                      {"disks", disks},
                      {"engine", to_string(info.kind)},
                      {"hardware", hardware},
                      {"cell", options.cell_width.value_or(NAN)},
                      {"tile", on_gpu && options.tuning.tile ? *options.tuning.tile : NAN},
                      {"trials_per_second", rate}});
    }
  }
  fmt::print("\n");
  return rows;
}

}  // namespace activedisks::cli
