#include "validation/twins.hpp"

#include <fmt/format.h>

#include <array>

#include "activedisks/clusters.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/start.hpp"
#include "analysis/statistics.hpp"

namespace activedisks::validation {
namespace {

constexpr std::array outcome_names{"acceptance", "MSD(tau/20)", "MSD(tau/2)", "mean cluster size"};
using Outcome = std::array<double, outcome_names.size()>;

/// Runs the engine on for half a persistence time.
Outcome short_run(Engine& engine) {
  const Parameters& model = engine.system().parameters;
  const auto lag = static_cast<std::uint64_t>(model.persistence_time / 20);
  const Snapshot start = to_snapshot(engine.state());
  Counters counters = engine.advance(lag);
  const Snapshot early = to_snapshot(engine.state());
  counters += engine.advance(9 * lag);
  const Snapshot end = to_snapshot(engine.state());
  return {static_cast<double>(counters.accepted) / static_cast<double>(counters.trials),
          mean_squared_displacement(start.positions, early.positions).value,
          mean_squared_displacement(start.positions, end.positions).value,
          static_cast<double>(model.disks) /
              static_cast<double>(find_clusters(end, model.max_step).sizes.size())};
}

}  // namespace

Checks check_twins(const Candidate& candidate, double tau, double trials) {
  const Parameters model{.disks = 1000, .packing_fraction = 0.12, .persistence_time = tau};
  const auto cpu = make_engine(random_start(model), {.kind = EngineKind::cpu, .threads = 1});
  cpu->advance(static_cast<std::uint64_t>(20 * tau));

  // Each start is where the CPU engine's last run ended. If the engines agree, a difference has a
  // mean of zero whatever came before it, so the differences are uncorrelated.
  std::array<std::vector<double>, outcome_names.size()> references;
  std::array<std::vector<double>, outcome_names.size()> differences;
  const auto runs = static_cast<int>(trials / (static_cast<double>(model.disks) * tau / 2));
  for (int run = 0; run < runs; ++run) {
    const Outcome found = short_run(*candidate.start(cpu->state()));
    const Outcome expected = short_run(*cpu);
    for (std::size_t k = 0; k < found.size(); ++k) {
      references[k].push_back(expected[k]);
      differences[k].push_back(found[k] - expected[k]);
    }
  }

  Checks checks;
  for (std::size_t k = 0; k < outcome_names.size(); ++k) {
    const double reference = mean_of(references[k]);
    checks.push_back({candidate.name, fmt::format("twins, tau {:g}: {}", tau, outcome_names[k]),
                      reference + mean_of(differences[k]), reference,
                      tolerance(reference, independent_error(differences[k]))});
  }
  return checks;
}

}  // namespace activedisks::validation
