#include "run/steadiness.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "settings/complete.hpp"
#include "settings/lengths.hpp"
#include "settings/stages.hpp"
#include "settings/starts.hpp"

namespace activedisks {
namespace {

/// Fewer give an error that is itself too uncertain.
constexpr double fewest_samples = 10;

/// The largest of the drifts that exceed the tolerance, the noise, and so many of their errors.
std::optional<Drift> worst_of(const std::vector<Drift>& drifts, double tolerance, double errors) {
  std::optional<Drift> worst;
  for (const Drift& drift : drifts) {
    const double bar = std::max({tolerance, 1.5 * drift.transient.noise,
                                 worst ? std::abs(worst->transient.bias.value) : 0});
    if (drift.transient.exceeds(bar, errors)) worst = drift;
  }
  return worst;
}

std::string describe(const Drift& drift) {
  const double bias = drift.transient.bias.value;
  return fmt::format("{} has been {}, and its mean is {:.2g}% or more too {}", drift.key,
                     bias < 0 ? "rising" : "falling",
                     100 * std::abs(bias) / (1 - std::min(bias, 0.0)), bias < 0 ? "low" : "high");
}

/// What shows that the means are out. A smaller drift only widens their errors.
std::optional<std::string> sign_of_bias(const RunOptions& options, const History& history,
                                        std::uint64_t warmup) {
  if (!history.reaches_back_to(warmup)) return std::nullopt;
  const auto worst = worst_of(history.drifts(warmup, history.sweep()), drift_tolerance(options), 3);
  return worst ? std::optional(describe(*worst)) : std::nullopt;
}

std::string remedy(const RunOptions& options, std::uint64_t warmup, std::uint64_t sweep) {
  const std::uint64_t cap = warmup_cap(options);
  if (decides_for_itself(options) && sweep >= cap) {
    return fmt::format(
        "It is coarsening, ageing or very slow: it had not settled by the cap of {} sweeps, so the "
        "results describe sweeps {} to {} only. To wait longer, raise --max-warmup",
        cap, staged_sweeps(options) + warmup, staged_sweeps(options) + sweep);
  }
  return *options.stopping.automatic_warmup ? "Measure for longer, or give a longer --warmup"
                                            : "Raise --warmup, or use --warmup auto";
}

}  // namespace

double drift_tolerance(const RunOptions& options) {
  // A run that asks for less is still told that it is out by more than this.
  return std::min(options.stopping.precision.value_or(default_precision), 0.03);
}

double shortest_measurement(const RunOptions& options, const History& history) {
  const Parameters model = parameters_of(options);
  if (starts_steady(model)) return 0;
  const std::uint64_t forgetting = history.keeps_old_lengths() ? 0 : history.start().renewal_time();
  return std::max({renewal_time(model, history.recent_cluster_size()),
                   static_cast<double>(forgetting),
                   fewest_samples * static_cast<double>(history.interval())});
}

std::string other_starts(const RunOptions& options) {
  const Parameters model = parameters_of(options);
  if (options.init == "random" && default_start(model) != "random") return "use --init compress";
  return options.init != "lattice" && is_solid_in_equilibrium(model) ? "use --init lattice"
                                                                     : "compare another --init";
}

std::optional<std::string> sign_of_change(const RunOptions& options, const History& history) {
  if (const auto worst = worst_of(history.recent_drifts(), drift_tolerance(options), 4)) {
    return describe(*worst);
  }
  // Drops of a separated phase may lie apart for long, and look steady meanwhile.
  const double lasting = std::max(20 * memory_time(parameters_of(options)),
                                  8 * static_cast<double>(history.interval()));
  if (parameters_of(options).memoryless_share() > 0 &&
      static_cast<double>(history.age_of_second_drop()) >= lasting) {
    return "two or more large drops have yet to merge";
  }
  return std::nullopt;
}

Steadiness judge_steadiness(const RunOptions& options, const History& history,
                            std::uint64_t warmup) {
  Steadiness verdict;
  const std::uint64_t sweep = history.sweep();
  std::optional<std::string> sign = sign_of_bias(options, history, warmup);
  if (!sign) sign = sign_of_change(options, history);
  if (sign) {
    verdict = {.quiet = false, .changing = true};
    verdict.warnings.push_back(
        fmt::format("the state is not steady: {}. {}", *sign, remedy(options, warmup, sweep)));
  }
  const double needed = shortest_measurement(options, history);
  const bool unproven = !verdict.changing && static_cast<double>(sweep) < needed;
  verdict.quiet = verdict.quiet && !unproven;
  verdict.remembers = !history.start().is_forgotten();
  if (verdict.remembers && !unproven) {
    verdict.warnings.push_back(fmt::format(
        "the run has not been seen to forget its start: {}. Its results may describe the start, "
        "whatever their errors. {}, or {}",
        history.start().what_remains(),
        *options.stopping.automatic_warmup ? "Raise --max-warmup" : "Raise --warmup",
        other_starts(options)));
  }
  if (static_cast<double>(sweep - warmup) >= needed) return verdict;
  verdict.warnings.push_back(fmt::format(
      "the run is too short to know its errors{}: it measured {} sweeps, and this state needs "
      "{:.0f} or more",
      unproven ? ", or to tell if it has settled" : "", sweep - warmup, needed));
  return verdict;
}

}  // namespace activedisks
