#include "validation/twins.hpp"

#include <fmt/format.h>

#include <array>

#include "activedisks/clusters.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/start.hpp"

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

/// Each start is where the CPU engine's last run ended. If the engines agree, a difference has a
/// mean of zero whatever came before it, so the differences are uncorrelated.
struct Twins {
  double found = 0;
  double expected = 0;
  double squared_differences = 0;
  double count = 0;

  void add(double one, double other) {
    found += one, expected += other, squared_differences += (one - other) * (one - other), ++count;
  }
  double error() const {
    const double mean = (found - expected) / count;
    return std::sqrt((squared_differences / count - mean * mean) / (count - 1));
  }
};

}  // namespace

Checks check_twins(const Candidate& candidate, double tau, double trials) {
  const Parameters model{.disks = 1000, .packing_fraction = 0.12, .persistence_time = tau};
  const auto cpu = make_engine(random_start(model), {.kind = EngineKind::cpu, .threads = 1});
  cpu->advance(static_cast<std::uint64_t>(20 * tau));

  std::array<Twins, outcome_names.size()> twins;
  const auto runs = static_cast<int>(trials / (static_cast<double>(model.disks) * tau / 2));
  for (int run = 0; run < runs; ++run) {
    const Outcome found = short_run(*candidate.start(cpu->state()));
    const Outcome expected = short_run(*cpu);
    for (std::size_t k = 0; k < twins.size(); ++k) twins[k].add(found[k], expected[k]);
  }

  Checks checks;
  for (std::size_t k = 0; k < twins.size(); ++k) {
    const double reference = twins[k].expected / runs;
    checks.push_back({candidate.name, fmt::format("twins, tau {:g}: {}", tau, outcome_names[k]),
                      twins[k].found / runs, reference, tolerance(reference, twins[k].error())});
  }
  return checks;
}

}  // namespace activedisks::validation
