// The counting half of validation/benchmarks/gpu_cost.py: the accounts of one state, as JSON.
//
//   gpu_cost LISTINGS START COLUMNS ROWS SWEEPS W [TILE]
//
// START is a run folder, whose disks are repeated in so many COLUMNS and ROWS. W is a number,
// or gpu or cpu for the default of that engine. TILE is in KiB.

#include <fmt/format.h>

#include <ctime>
#include <nlohmann/json.hpp>

#include "activedisks/files.hpp"
#include "activedisks/run.hpp"
#include "engines/engines.hpp"
#include "model/parameter_table.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"
#include "tests/kernels/cuda/interpreter/launches.hpp"
#include "tests/support/temporary_folder.hpp"
#include "validation/benchmark.hpp"

namespace {

using namespace activedisks;
using emulator::machine;
using nlohmann::json;

json take_accounts() {
  json accounts;
  for (const auto& [name, account] : interpreter::take_accounts()) {
    const interpreter::Footprint& footprint = account.footprint;
    accounts[name] = {{"launches", account.launches},
                      {"blocks", account.blocks},
                      {"fewest_warps", account.fewest_warps},
                      {"shared_bytes", footprint.shared_bytes},
                      {"resident_blocks", footprint.resident_blocks(interpreter::cards[0])},
                      {"instructions", account.instructions},
                      {"bytes", account.bytes}};
    for (std::size_t k = 0; k < interpreter::cards.size(); ++k)
      accounts[name][interpreter::cards[k].name] = account.seconds[k];
  }
  return accounts;
}

/// A few sweeps with every kind of sample, all executed. They must give what the CPU gives.
json execute(RunOptions options) {
  options.sweeps = options.sample_every = 3;
  // The last note comes after the start-up checks, and before the first sweep of the run.
  const RunSummary device = run(options, {.note = [](const std::string&) { take_accounts(); }});
  options.engine.kind = EngineKind::cpu;
  const RunSummary host = run(options);
  const auto lags = [](const RunSummary& summary) {
    std::vector<double> values;
    for (const auto& row : summary.report.tables.at("msd").rows) values.push_back(row[1]);
    return values;
  };
  const auto structure = [](const RunSummary& summary) {
    const auto& results = summary.report.results;
    return std::pair{results.at("weighted_cluster_size").value().value,
                     results.at("pressure").value_or(Estimate()).value};
  };
  if (device.state_hash != host.state_hash || device.counters != host.counters ||
      lags(device) != lags(host) || structure(device) != structure(host)) {
    throw std::runtime_error("the machine code does not give the CPU's bits and results");
  }
  return {{"trials", device.counters.trials},
          {"accepted", device.counters.accepted},
          {"kernels", take_accounts()}};
}

/// What a run does not show: the dealing of the disks at its start, and the share of a sweep's
/// trials, and so of the disks, whose cell does not fit in its tile.
void add_start(json& executed, const State& state, const EngineOptions& options) {
  const auto engine = make_engine(state, options);
  executed["kernels"].update(take_accounts());
  engine->submit({.sweeps = 1});
  const Sample sample = engine->collect();
  executed["outside"] = static_cast<double>(sample.trials_outside_tiles) /
                        static_cast<double>(sample.counters.trials);
}

/// A default run on a device that takes no time. After its first samples the device skips all its
/// work, so those samples come back again and again. The count begins once the queue is past them.
json rehearse(RunOptions options, std::uint64_t sweeps) {
  constexpr std::uint64_t settling = 500;
  struct Mark {
    std::uint64_t sweep;
    std::clock_t cpu;
    std::uint64_t calls;
  };
  std::optional<Mark> first;
  json account;
  const auto watch = [&](const Progress& progress) {
    machine.skips_work = true;
    if (progress.sweep < (first ? first->sweep + sweeps : settling) || !account.is_null()) return;
    const Mark now{progress.sweep, std::clock(), machine.calls};
    const json kernels = take_accounts();
    if (!first) return static_cast<void>(first = now);
    account = {{"sweeps", now.sweep - first->sweep},
               {"host_seconds", static_cast<double>(now.cpu - first->cpu) / CLOCKS_PER_SEC},
               {"runtime_calls", now.calls - first->calls},
               {"kernels", kernels}};
  };
  options.sweeps = sweeps + 2 * settling;
  run(options, {.progress = watch});
  return account;
}

}  // namespace

int main(int count, char** words) try {
  if (count != 7 && count != 8)
    throw std::invalid_argument("run this through validation/benchmarks/gpu_cost.py");
  interpreter::load_listings(words[1]);
  const State state =
      validation::tiled(load_state(words[2]), {std::stoll(words[3]), std::stoll(words[4])});
  const Parameters& parameters = state.system.parameters;
  const std::string cell = words[6];
  const double width = cell == "gpu"   ? default_cell_width(state.system, EngineKind::cuda)
                       : cell == "cpu" ? default_cell_width(state.system, EngineKind::cpu)
                                       : std::stod(cell);
  const TemporaryFolder folder;
  write_snapshot(folder / "start.gsd", to_snapshot(state));
  RunOptions options{.init = folder / "start.gsd",
                     .engine = {.kind = EngineKind::cuda,
                                .cell_width = width,
                                .tuning = {.tile = count == 8 ? std::optional(std::stoi(words[7]))
                                                              : std::nullopt}},
                     .out = folder / "run",
                     .overwrite = true};
  inherit_rule(parameters, options);
  // The profiles are measured on the host, and a rehearsal has no positions to give them.
  if (!parameters.environment().is_empty()) options.measure.names = {"msd", "clusters"};
  json executed = execute(options);
  add_start(executed, state, options.engine);
  const json rehearsed = rehearse(options, std::stoull(words[5]));
  const json both{{"disks", parameters.disks},
                  {"cell", width},
                  {"executed", executed},
                  {"rehearsed", rehearsed}};
  fmt::print("{}\n", both.dump());
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
