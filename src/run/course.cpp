#include "run/course.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "analysis/caveats.hpp"
#include "run/steadiness.hpp"
#include "settings/lengths.hpp"

namespace activedisks {
namespace {

/// In samples of the history.
constexpr std::uint64_t first_look = 10;
/// When the samples cannot say how much longer, this is the guess.
constexpr double longer = 1.5;

std::uint64_t between(double sweeps, std::uint64_t least, std::uint64_t most) {
  return std::max(least, static_cast<std::uint64_t>(std::fmin(sweeps, static_cast<double>(most))));
}

}  // namespace

std::uint64_t Course::next_look(std::uint64_t time) const {
  const std::uint64_t interval = recorder_.history().interval();
  std::uint64_t samples = first_look;
  while (samples * interval < time) samples += samples / 8;
  return samples * interval;
}

std::uint64_t Course::review() {
  const std::uint64_t sweep = recorder_.history().sweep();
  long_wait_.reset();
  if (decides_for_itself(options_) && waits_for_start())
    long_wait_ = wait_for_start(options_, recorder_.history());
  if (!recorder_.warmup()) {
    const std::uint64_t next = review_warmup(sweep);
    if (next > sweep) return next;
    recorder_.end_warmup();
  }
  const std::uint64_t warmup = recorder_.warmup().value();
  awaited_.reset();
  if (!options_.stopping.precision) return expected_end_ = warmup + *options_.sweeps;
  return warmup + review_measurement(warmup, std::max(sweep, warmup) - warmup);
}

std::uint64_t Course::review_warmup(std::uint64_t sweep) {
  if (starts_steady(parameters_of(options_))) return sweep;
  // It ends on a sample, so that the same run can be made with that warm-up given.
  const std::uint64_t interval = recorder_.history().interval();
  const std::uint64_t cap =
      (std::max(warmup_cap(options_), sweep) + interval - 1) / interval * interval;
  const double needed = warmup_needed(sweep);
  if (sweep == cap || (next_look(sweep) == sweep && needed <= static_cast<double>(sweep)))
    return sweep;

  const std::uint64_t next = std::min(next_look(sweep + 1), cap);
  const std::uint64_t guess = expected_lengths(options_).measured;
  expected_end_ =
      between(needed, next, cap) + (options_.stopping.precision
                                        ? between(least_measured(), guess, measuring_cap(options_))
                                        : guess);
  return next;
}

double Course::warmup_needed(std::uint64_t sweep) {
  const History& history = recorder_.history();
  const double tolerance = drift_tolerance(options_);
  const auto now = static_cast<double>(sweep);
  double needed = least_warmup * shortest_measurement(options_, history);
  // A start that loosens within the usual warm-up may finish fading while the run measures.
  const double usual = std::max(needed, static_cast<double>(next_look(0)));
  const bool stuck = waits_for_start() && history.start().was_stuck_at(usual);
  if (stuck || sign_of_change(options_, history)) needed = std::max(needed, longer * now);

  awaited_.reset();
  for (const auto& [key, transient] : history.drifts(sweep, 3 * sweep)) {
    const double bias = std::abs(transient.bias.value);
    if (!awaited_ || bias > awaited_->error) awaited_ = {key, bias};
    // A bias that is lost in the noise is well below the error that the mean will have.
    if (transient.exceeds(tolerance, 1.5)) needed = std::max(needed, now * bias / tolerance);
  }
  return needed;
}

double Course::least_measured() const {
  return least_measurement * shortest_measurement(options_, recorder_.history());
}

std::uint64_t Course::review_measurement(std::uint64_t warmup, std::uint64_t measured) {
  const std::uint64_t cap = std::max(measuring_cap(options_), measured);
  const double needed = measurement_needed(warmup, measured);
  const bool over = next_look(measured) == measured && needed <= static_cast<double>(measured);
  const std::uint64_t next = over ? measured : std::min(next_look(measured + 1), cap);
  expected_end_ = warmup + between(needed, next, measured == cap ? next : cap);
  return next;
}

double Course::measurement_needed(std::uint64_t warmup, std::uint64_t measured) {
  const auto guess = static_cast<double>(expected_lengths(options_).measured);
  if (measured == 0) return std::max(guess, least_measured());
  const auto now = static_cast<double>(measured);
  Report report = recorder_.report();
  vouch_for(report, measured);
  awaited_ = least_precise(report);

  const Steadiness verdict = judge_steadiness(options_, recorder_.history(), warmup);
  const std::uint64_t cap = warmup_cap(options_);
  // There is no steady state to be precise about, so a short look at this one will do.
  if ((verdict.changing || waits_for_start()) && warmup + measured >= cap)
    return static_cast<double>(cap) / 4;
  if (!long_wait_) long_wait_ = wait_for_result(options_, recorder_.history(), report, warmup);

  const double excess = awaited_->error / *options_.stopping.precision;
  const double for_precision = std::isfinite(excess) ? now * excess * excess : longer * now;
  const bool steady = verdict.quiet && !waits_for_start();
  return std::max({least_measured(), for_precision, steady ? 0 : longer * now});
}

bool Course::waits_for_start() const {
  const History& history = recorder_.history();
  return !history.keeps_old_lengths() && !history.start().is_forgotten();
}

void Course::vouch_for(Report& report, std::uint64_t measured) const {
  if (static_cast<double>(measured) < shortest_measurement(options_, recorder_.history())) return;
  std::erase_if(report.caveats, [](const auto& entry) {
    return entry.second.kind == Caveat::Kind::correlated && History::allows_for(entry.first);
  });
}

Awaited Course::least_precise(const Report& report) const {
  // No amount of waiting mends a poor fit, or gives a constant an error.
  const auto needs_samples = [&](const std::string& key) {
    const auto caveat = report.caveats.find(key);
    return caveat != report.caveats.end() && !recorder_.history().keeps_old_lengths() &&
           (caveat->second.kind == Caveat::Kind::few_samples ||
            caveat->second.kind == Caveat::Kind::correlated);
  };
  Awaited worst;
  for (const std::string& key : options_.stopping.until) {
    const std::optional<Estimate>& result = report.results.at(key);
    double error = std::numeric_limits<double>::infinity();
    if (result && !std::isnan(result->error) && !needs_samples(key)) {
      error = result->error == 0 ? 0 : result->error / std::abs(result->value);
    }
    if (error >= worst.error) worst = {key, error};
  }
  return worst;
}

void Course::judge(RunSummary& summary) const {
  const std::optional<std::uint64_t> warmup = recorder_.warmup();
  const History& history = recorder_.history();
  if (recorder_.in_stage() || !warmup || history.sweep() < *warmup) return;
  if (options_.transient) {
    summary.steady = false;
    return mark_as_transient(summary.report);
  }
  const Steadiness verdict = judge_steadiness(options_, history, *warmup);
  summary.steady = summary.steady && verdict.steady();
  // The history does not watch these.
  if (recorder_.structure) {
    for (std::string& warning : recorder_.structure->unwatched_drifts()) {
      summary.report.warnings.push_back(std::move(warning));
      summary.steady = false;
    }
  }
  if (summary.steady) summary.evidence = history.start().evidence();

  Report& report = summary.report;
  report.details["shortest_measurement"] = std::round(shortest_measurement(options_, history));
  report.warnings.insert(report.warnings.end(), verdict.warnings.begin(), verdict.warnings.end());
  vouch_for(report, history.sweep() - *warmup);
  if (options_.stopping.precision && summary.complete && !verdict.changing && !verdict.remembers)
    warn_of_imprecision(report);
  withhold_errors(report);
}

void Course::warn_of_imprecision(Report& report) const {
  const auto [key, error] = least_precise(report);
  if (error <= options_.stopping.precision) return;
  report.warnings.push_back(fmt::format(
      "the precision of {:g}% was not reached by the cap of {} measured sweeps: {} has {}. {}",
      100 * options_.stopping.precision.value(), measuring_cap(options_), key,
      std::isfinite(error) ? fmt::format("{:.3g}%", 100 * error) : "no value with an error",
      is_ruled_out(recorder_.history(), key)
          ? "A crystal hardly diffuses, so leave it out of --until"
          : "To go on: resume with --precision and a larger --sweeps"));
}

}  // namespace activedisks
