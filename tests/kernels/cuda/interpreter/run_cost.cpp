// The accounts of one large system.

#include "activedisks/files.hpp"
#include "model/parameter_table.hpp"
#include "tests/kernels/cuda/interpreter/costs.hpp"
#include "tests/kernels/cuda/interpreter/stand_ins.hpp"
#include "tests/support/temporary_folder.hpp"

namespace interpreter {
namespace {

using namespace activedisks;

/// A few sweeps with every kind of sample, all executed. They must give what the CPU gives.
Json execute(RunOptions options) {
  options.sweeps = options.sample_every = 3;
  // The last note comes after the start-up checks, and before the first sweep of the run.
  const RunSummary device = run(options, {.note = [](const std::string&) { take_kernels(); }});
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
          {"kernels", take_kernels()}};
}

/// What a run does not show: the dealing of the disks at its start, and the share of a sweep's
/// trials, and so of the disks, whose cell does not fit in its tile.
void add_start(Json& executed, const State& state, const EngineOptions& options) {
  const auto engine = make_engine(state, options);
  Json dealing = take_kernels();
  dealing.update(executed["kernels"]);
  executed["kernels"] = dealing;
  engine->submit({.sweeps = 1});
  const Sample sample = engine->collect();
  executed["outside"] = static_cast<double>(sample.trials_outside_tiles) /
                        static_cast<double>(sample.counters.trials);
}

/// A default run on a device that takes no time. The count leaves out its start and its end.
Json rehearse(RunOptions options, std::uint64_t sweeps) {
  constexpr std::uint64_t settling = 500;
  begin_rehearsal();
  std::optional<HostAccount> host;
  std::uint64_t first = settling;
  Json account;
  const auto watch = [&](const Progress& progress) {
    if (progress.sweep < (host ? first + sweeps : first) || !account.is_null()) return;
    if (!host) return first = progress.sweep, static_cast<void>(host.emplace());
    account = host->report();
  };
  options.sweeps = sweeps + 2 * settling;
  run(options, {.progress = watch});
  return account;
}

}  // namespace

Json count_run(const State& state, const EngineOptions& engine, std::uint64_t sweeps) {
  const Parameters& parameters = state.system.parameters;
  const TemporaryFolder folder;
  write_snapshot(folder / "start.gsd", to_snapshot(state));
  RunOptions options{
      .init = folder / "start.gsd", .engine = engine, .out = folder / "run", .overwrite = true};
  inherit_rule(parameters, options);
  // The profiles are measured on the host, and a rehearsal has no positions to give them.
  if (!parameters.environment().is_empty()) options.measure.names = {"msd", "clusters"};
  Json executed = execute(options);
  add_start(executed, state, options.engine);
  return {{"disks", parameters.disks},
          {"cell", engine.cell_width.value()},
          {"executed", executed},
          {"rehearsed", rehearse(options, sweeps)}};
}

}  // namespace interpreter
