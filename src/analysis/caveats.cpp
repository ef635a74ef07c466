#include "analysis/caveats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

/// An error from fewer values is itself uncertain by over a third.
constexpr std::size_t fewest_values = 5;
/// Correlated samples overstate how many of them are independent, by about two when they are few.
constexpr double fewest_independent = 10;

/// How many differ from the median. The error of a rare event rests on these alone.
std::size_t count_unusual(std::span<const double> samples) {
  std::vector<double> sorted(samples.begin(), samples.end());
  std::ranges::sort(sorted);
  const double median = sorted[sorted.size() / 2];
  return std::ranges::count_if(
      sorted, [&](double x) { return std::abs(x - median) > 1e-12 * std::abs(median); });
}

Caveat too_few_samples() { return {Caveat::Kind::few_samples, "there are too few samples"}; }

std::optional<Caveat> caveat_of(std::span<const double> samples) {
  const auto is_finite = [](double x) { return std::isfinite(x); };
  if (samples.size() < fewest_values || !std::ranges::all_of(samples, is_finite))
    return too_few_samples();
  const std::size_t unusual = count_unusual(samples);
  if (unusual == 0) return Caveat{Caveat::Kind::constant, "every sample is the same"};
  if (unusual < std::min(fewest_values, samples.size() / 2))
    return Caveat{Caveat::Kind::few_samples, "too few samples differ from the rest"};
  const double independent = independent_count(samples);
  if (!plainly_correlated(samples) || independent >= fewest_independent) return std::nullopt;
  return Caveat{Caveat::Kind::correlated,
                fmt::format("it varies too slowly, with only about {:.0f} independent samples",
                            std::max(2.0, std::floor(independent)))};
}

}  // namespace

std::string to_string(Caveat::Kind kind) {
  return std::array{"few_samples", "correlated", "constant", "poor_fit", "transient"}.at(
      static_cast<std::size_t>(kind));
}

void weigh_samples(Report& report, const std::string& key, std::span<const double> samples) {
  if (const std::optional<Caveat> caveat = caveat_of(samples)) report.caveats[key] = *caveat;
}

void mark_as_transient(Report& report) {
  for (const auto& [key, result] : report.results) {
    Caveat& caveat = report.caveats[key];
    if (caveat.kind != Caveat::Kind::poor_fit)
      caveat = {Caveat::Kind::transient, "it is a mean over a transient"};
  }
  withhold_errors(report);
}

void withhold_errors(Report& report) {
  for (auto& [key, result] : report.results) {
    if (!result) {
      report.caveats.erase(key);
    } else if (report.caveats.contains(key) || std::isnan(result->error)) {
      report.caveats.try_emplace(key, too_few_samples());
      result->error = not_a_number;
    }
  }
}

}  // namespace activedisks
