#include "analysis/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

namespace activedisks {
namespace {

/// Σ (x_i − mean)(x_{i+lag} − mean)
double lagged_products(std::span<const double> samples, double mean, std::size_t lag) {
  double sum = 0;
  for (std::size_t i = lag; i < samples.size(); ++i) {
    sum += (samples[i] - mean) * (samples[i - lag] - mean);
  }
  return sum;
}

/// Whether `signal` stands out from noise that is known only through `samples`. The bar is four
/// errors, and rises like Student's t as the samples hold fewer independent values.
bool stands_out(double signal, double error_ratio, std::span<const double> samples) {
  const double error = correlated_error(samples);
  if (error == 0) return signal != 0;
  return std::abs(signal) > 4 * (1 + 3 / independent_count(samples)) * error_ratio * error;
}

bool has_slope(std::span<const double> samples) {
  const auto count = static_cast<double>(samples.size());
  const auto centred = [&](std::size_t i) { return static_cast<double>(i) - (count - 1) / 2; };
  const double time_variance = (count * count - 1) / 12;
  double slope = 0;
  for (std::size_t i = 0; i < samples.size(); ++i) slope += centred(i) * (samples[i] - samples[0]);
  slope /= count * time_variance;

  std::vector<double> residuals(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) residuals[i] = samples[i] - slope * centred(i);
  return stands_out(slope, 1 / std::sqrt(time_variance), residuals);
}

/// A steep curve leaves residuals about any line that hide its slope, but each tenth of it lies
/// beyond the last.
bool is_monotonic(std::span<const double> samples) {
  constexpr int parts = 10;
  const std::size_t length = samples.size() / parts;
  const auto part = [&](int k) { return mean_of(samples.subspan(k * length, length)); };
  int rises = 0;
  for (int k = 1; k < parts; ++k) rises += (part(k) > part(k - 1)) - (part(k) < part(k - 1));
  return std::abs(rises) == parts - 1;
}

bool has_transient(std::span<const double> samples) {
  const auto early = samples.first(samples.size() / 8);
  const auto late = samples.last(samples.size() * 2 / 3);
  const double ratio = static_cast<double>(late.size()) / static_cast<double>(early.size());
  return stands_out(mean_of(early) - mean_of(late), std::sqrt(1 + ratio), late);
}

}  // namespace

double mean_of(std::span<const double> samples) {
  if (samples.empty()) return not_a_number;
  // Summing differences makes the mean of equal samples exact, and so their error zero.
  const double first = samples.front();
  const double excess = std::accumulate(samples.begin(), samples.end(), 0.0,
                                        [&](double sum, double x) { return sum + (x - first); });
  return first + excess / static_cast<double>(samples.size());
}

double independent_error(std::span<const double> samples) {
  if (samples.size() < 2) return not_a_number;
  const auto count = static_cast<double>(samples.size());
  return std::sqrt(lagged_products(samples, mean_of(samples), 0) / (count * (count - 1)));
}

double error_between_neighbours(std::span<const double> samples) {
  if (samples.size() < 2) return not_a_number;
  const auto count = static_cast<double>(samples.size());
  double squares = 0;
  for (std::size_t i = 1; i < samples.size(); ++i)
    squares += std::pow(samples[i] - samples[i - 1], 2);
  return std::sqrt(squares / (2 * count * (count - 1)));
}

double correlated_error(std::span<const double> samples) {
  if (samples.size() < 2) return not_a_number;
  const auto count = static_cast<double>(samples.size());
  const double mean = mean_of(samples);
  double sum = lagged_products(samples, mean, 0);
  // The sum stops at the first lag that shows no correlation, since the rest is mostly noise.
  // Independent samples do not give zero there but this, which matters when they are few.
  const double uncorrelated = -sum / count;
  std::size_t window = 0;
  double first_moment = 0;
  while (2 * (window + 1) < samples.size()) {
    const double products = lagged_products(samples, mean, window + 1);
    if (!(products > uncorrelated)) break;
    sum += 2 * products;
    first_moment += static_cast<double>(++window) * products;
  }
  // But a conserved density leaves a tail, C_k = c / k, whose sum grows up to the length of the
  // run. Where the correlation is plain, half of that is added: the terms that give c are those
  // that came out high. The half is what validation/coverage bears out.
  if (window > 1 && plainly_correlated(samples)) {
    const auto width = static_cast<double>(window);
    sum += std::max(0.0, first_moment / width) * std::log(count / width);
  }
  // Measuring from the samples' own mean lowers every term. Dividing by this, not by the count
  // squared, makes up for it, and is Bessel's correction when the window is empty.
  const auto outside = static_cast<double>(samples.size() - window);
  return std::sqrt(sum / (outside * (outside - 1)));
}

double independent_count(std::span<const double> samples) {
  return static_cast<double>(samples.size()) *
         std::pow(independent_error(samples) / correlated_error(samples), 2);
}

bool plainly_correlated(std::span<const double> samples) {
  const auto count = static_cast<double>(samples.size());
  const double mean = mean_of(samples);
  const double squares = lagged_products(samples, mean, 0);
  return lagged_products(samples, mean, 1) > -squares / count + 2 * squares / std::sqrt(count);
}

bool plainly_trends(std::span<const double> samples) {
  if (samples.size() < 8) return false;
  // Means of a constant can differ in their last bits.
  const auto [low, high] = std::ranges::minmax(samples);
  return high - low > 1e-9 * std::abs(high) &&
         (has_slope(samples) || has_transient(samples) || is_monotonic(samples));
}

}  // namespace activedisks
