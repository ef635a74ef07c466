#include "scan/agreement.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "analysis/catalog.hpp"
#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

std::vector<double> values_among(std::span<const Estimate> estimates) {
  std::vector<double> values;
  values.reserve(estimates.size());
  for (const Estimate& estimate : estimates) values.push_back(estimate.value);
  return values;
}

/// Of those that have one, or NaN.
double typical_error(std::span<const Estimate> estimates) {
  std::vector<double> squares;
  for (const auto [value, error] : estimates) {
    if (!std::isnan(error)) squares.push_back(error * error);
  }
  return std::sqrt(mean_of(squares));
}

}  // namespace

Estimate combined(std::span<const Estimate> estimates) {
  const std::vector<double> values = values_among(estimates);
  const double scatter = independent_error(values);
  if (std::ranges::any_of(estimates, [](Estimate some) { return std::isnan(some.error); }))
    return {mean_of(values), values.size() >= 5 && scatter > 0 ? scatter : not_a_number};
  const double own = typical_error(estimates) / std::sqrt(static_cast<double>(values.size()));
  return {mean_of(values), std::fmax(own, scatter)};
}

bool disagree(std::span<const Estimate> estimates) {
  // An error is itself uncertain, and a scan makes hundreds of these tests.
  constexpr double leeway = 1.25;
  constexpr double deviations = 3.5;
  const auto count = static_cast<double>(estimates.size());
  const double reduced_chi_squared =
      count *
      std::pow(independent_error(values_among(estimates)) / leeway / typical_error(estimates), 2);
  // Its cube root is nearly normal (Wilson and Hilferty, PNAS 17, 684, 1931).
  const double variance = 2 / (9 * (count - 1));
  return std::cbrt(reduced_chi_squared) > 1 - variance + deviations * std::sqrt(variance);
}

bool is_comparable(const std::string& key) {
  return !has_trait(key, Quantity::fitted | Quantity::verdict);
}

}  // namespace activedisks
