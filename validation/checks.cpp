#include "validation/checks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "activedisks/start.hpp"
#include "activedisks/theory.hpp"
#include "kernels/schedule.hpp"
#include "run/sums_check.hpp"

namespace activedisks::validation {
namespace {

/// Among a few hundred comparisons, chance exceeds this once in some hundreds of tries.
constexpr double standard_errors = 4.5;
/// The most that a fast engine may differ from the sequential rule.
constexpr double allowed_bias = 0.005;

Observations observe_free(const Candidate& candidate, std::uint64_t disks, double tau,
                          std::uint64_t sweeps) {
  const auto seed = static_cast<std::uint64_t>(tau) + 1;
  return observe(
      *candidate.start(random_start({.disks = disks, .persistence_time = tau, .seed = seed})),
      sweeps);
}

}  // namespace

double tolerance(double reference, double error) {
  return allowed_bias * reference + standard_errors * error;
}

std::vector<Regime> regimes(std::uint64_t disks) {
  return {{"fluid", {.disks = disks, .packing_fraction = 0.12, .persistence_time = 1}},
          {"cluster", {.disks = disks, .packing_fraction = 0.12, .persistence_time = 100}},
          {"percolated", {.disks = disks, .packing_fraction = 0.55, .persistence_time = 30}},
          {"noisy",
           {.disks = disks,
            .packing_fraction = 0.2,
            .persistence_time = 25,
            .translational_noise = 0.5}}};
}

Check check_bits(const Candidate& candidate, const Regime& regime, std::uint64_t sweeps) {
  State start = random_start(regime.parameters);
  start.sweep = longest_shift_period - sweeps / 2;
  const auto engine = candidate.start(start);
  const auto plain = make_engine(start, {.kind = EngineKind::cpu,
                                         .cell_width = engine->info().cell_width,
                                         .threads = 1,
                                         .instructions = InstructionSet::portable});
  int differences = engine->advance(sweeps) == plain->advance(sweeps) ? 0 : 1;
  const State found = engine->state();
  const State expected = plain->state();
  for (std::size_t i = 0; i < start.positions.size(); ++i) {
    if (found.positions[i] != expected.positions[i] || found.phases[i] != expected.phases[i])
      ++differences;
  }
  if (engine->makes_sums()) differences += count_wrong_sums(*engine, regime.parameters.max_step);
  return {candidate.name, "same bits, " + regime.name + ": disks that differ", 1.0 * differences, 0,
          0};
}

Checks check_free_disks(const Candidate& candidate, std::uint64_t disks) {
  const double step = Parameters().max_step;
  Checks checks;
  std::map<double, Observations> by_tau;
  for (const double tau : {0.0, 1.0, 100.0, 1000.0, 1e4}) {
    const bool in_collapse = tau == 100 || tau == 1000;
    const Observations& found = by_tau[tau] =
        observe_free(candidate, disks, tau, in_collapse ? 2000 : 500);
    for (const std::uint64_t lag : {1, 10, 100}) {
      const Estimate msd = found.msd.at(lag);
      checks.push_back({candidate.name, fmt::format("free, tau {:g}: MSD({})", tau, lag), msd.value,
                        free_msd(static_cast<double>(lag), tau, step),
                        standard_errors * msd.error});
    }
  }
  for (const std::uint64_t lag : {50, 100, 200}) {
    const Estimate shorter = by_tau[100].msd.at(lag);
    const Estimate longer = by_tau[1000].msd.at(10 * lag);
    // The collapse is exact only as τ → ∞. The formula says what is left at these two.
    const auto time = static_cast<double>(lag);
    const double remainder =
        free_msd(time, 100, step) / 1e4 - free_msd(10 * time, 1000, step) / 1e6;
    checks.push_back({candidate.name,
                      fmt::format("free, collapse at t/tau = {:g}: MSD/tau^2", time / 100),
                      longer.value / 1e6, shorter.value / 1e4,
                      std::abs(remainder) +
                          standard_errors * std::hypot(longer.error / 1e6, shorter.error / 1e4)});
  }
  return checks;
}

Checks compare_with_sequential(const std::string& engine, const std::string& regime,
                               const Observations& found, const Observations& sequential) {
  Checks checks;
  const auto compare = [&](const std::string& name, Estimate value, Estimate reference) {
    checks.push_back({engine, regime + ": " + name, value.value, reference.value,
                      tolerance(reference.value, std::hypot(value.error, reference.error))});
  };
  compare("acceptance", found.acceptance, sequential.acceptance);
  for (const std::uint64_t lag : {1, 10, 100}) {
    compare(fmt::format("MSD({})", lag), found.msd.at(lag), sequential.msd.at(lag));
  }
  compare("mean cluster size", found.mean_cluster_size, sequential.mean_cluster_size);
  compare("weighted cluster size", found.weighted_cluster_size, sequential.weighted_cluster_size);

  double worst = 0;
  for (std::size_t bin = 0; bin < found.mass_by_octave.size(); ++bin) {
    const Estimate a = found.mass_by_octave[bin];
    const Estimate b = sequential.mass_by_octave.at(bin);
    // An octave that is seen only a few times has no meaningful error bar.
    if (std::max(a.value, b.value) < 1e-3) continue;
    worst = std::max(worst, std::abs(a.value - b.value) / std::hypot(a.error, b.error));
  }
  checks.push_back(
      {engine, regime + ": size distribution, worst octave in errors", worst, 0, standard_errors});
  return checks;
}

}  // namespace activedisks::validation
