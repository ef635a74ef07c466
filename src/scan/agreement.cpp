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
  return combined(estimates, std::vector(estimates.size(), 1.0));
}

Estimate combined(std::span<const Estimate> estimates, std::span<const double> weights) {
  if (estimates.empty()) return {not_a_number, not_a_number};
  const auto sum_of = [&](const auto& term) {
    double sum = 0;
    for (std::size_t i = 0; i < estimates.size(); ++i) sum += term(weights[i], estimates[i]);
    return sum;
  };
  const double total = sum_of([](double w, Estimate) { return w; });
  const double runs = total * total / sum_of([](double w, Estimate) { return w * w; });
  // Summing differences makes the mean of equal values exact, and so their scatter zero.
  const double first = estimates.front().value;
  const double mean =
      first + sum_of([&](double w, Estimate x) { return w * (x.value - first); }) / total;
  const double squares =
      sum_of([&](double w, Estimate x) { return std::pow(w * (x.value - mean), 2); });
  const double scatter = runs > 1 ? std::sqrt(squares * runs / (runs - 1)) / total : 0;
  const double own =
      std::sqrt(sum_of([](double w, Estimate x) { return std::pow(w * x.error, 2); })) / total;
  if (std::isnan(own)) return {mean, runs >= 5 && scatter > 0 ? scatter : not_a_number};
  return {mean, std::max(own, scatter)};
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
