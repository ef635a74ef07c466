#include "activedisks/theory.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "activedisks/errors.hpp"

namespace activedisks {
namespace {

void require_not_negative(const char* name, double value) {
  if (!(value >= 0) || std::isinf(value)) {
    throw InputError(fmt::format("{} must be finite and at least 0, not {}", name, value));
  }
}

/// 1 − sin(a) / a, without cancellation at small a.
double one_minus_sinc(double a) {
  const double s = a * a;
  return a > 0.1 ? 1 - std::sin(a) / a : s / 6 * (1 - s / 20 * (1 - s / 42 * (1 - s / 72)));
}

/// 1 − (1 − exp(−x)) / x, without cancellation at small x.
double share_of_limit(double x) {
  return x > 1e-3 ? 1 + std::expm1(-x) / x : x / 2 * (1 - x / 3 * (1 - x / 4 * (1 - x / 5)));
}

/// MSD / 4tδ0². Each odd cosine mode of the step's random walk between its walls is forgotten at
/// its own rate 1 − λ, and by the time t adds share(rate) of what it will add in the end.
template <class Share>
double sum_over_modes(double persistence_time, double max_step, Share share) {
  require_not_negative("the persistence time", persistence_time);
  require_not_negative("the largest step", max_step);
  double memory = 0;
  // The weights fall as k⁻⁴, so the modes left out hold 3e-12 of the sum at most.
  for (int k = 3999; k > 0 && persistence_time > 0; k -= 2) {
    const double wave = std::numbers::pi * k;
    const double rate = one_minus_sinc(wave / (2 * std::sqrt(persistence_time)));
    memory += 32 / (wave * wave * wave * wave) * (1 - rate) / rate * share(rate);
  }
  return max_step * max_step * (1.0 / 6 + memory);
}

/// (1 − f)² fⁿ⁻¹
double geometric_concentration(std::uint64_t size, double bound) {
  if (size == 0) return 0;
  return (1 - bound) * (1 - bound) * std::pow(bound, static_cast<double>(size - 1));
}

}  // namespace

double free_msd(double time, double persistence_time, double max_step) {
  require_not_negative("the time", time);
  const auto share = [time](double rate) { return share_of_limit(rate * time); };
  return 4 * time * sum_over_modes(persistence_time, max_step, share);
}

double free_diffusion(double persistence_time, double max_step) {
  return sum_over_modes(persistence_time, max_step, [](double) { return 1.0; });
}

// α + 1/α = 2 + λ, so λ = 4 sinh²(ln α / 2).
AggregationModel::AggregationModel(double rate_ratio)
    : rate_ratio_(rate_ratio), log_alpha_(2 * std::asinh(std::sqrt(rate_ratio) / 2)) {
  if (!(rate_ratio > 0) || std::isinf(rate_ratio)) {
    throw InputError(fmt::format("the rate ratio must be finite and above 0, not {}", rate_ratio));
  }
}

double AggregationModel::bound_fraction(double time) const {
  require_not_negative("the time", time);
  const double decay = 2 * std::sinh(log_alpha_) * time;
  return steady_bound_fraction() * std::expm1(-decay) / std::expm1(-decay - 2 * log_alpha_);
}

double AggregationModel::steady_bound_fraction() const { return std::exp(-log_alpha_); }

double AggregationModel::concentration(std::uint64_t size, double time) const {
  return geometric_concentration(size, bound_fraction(time));
}

double AggregationModel::steady_concentration(std::uint64_t size) const {
  return geometric_concentration(size, steady_bound_fraction());
}

double AggregationModel::mean_cluster_size() const { return -1 / std::expm1(-log_alpha_); }

double AggregationModel::weighted_cluster_size() const { return std::sqrt(1 + 4 / rate_ratio_); }

}  // namespace activedisks
