#include "analysis/structure/size_fits.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "analysis/statistics.hpp"
#include "analysis/structure/log_bins.hpp"

namespace activedisks::structure {
namespace {

using Column = std::vector<double>;

/// Σ w (a − ⟨a⟩)(b − ⟨b⟩).
double weighted_covariance(const Column& a, const Column& b, const Column& weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  const double mean_a = std::inner_product(a.begin(), a.end(), weights.begin(), 0.0) / total;
  const double mean_b = std::inner_product(b.begin(), b.end(), weights.begin(), 0.0) / total;
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += weights[i] * (a[i] - mean_a) * (b[i] - mean_b);
  return sum;
}

/// The mean of the law over a bin, relative to its value at the centre.
double bin_average_factor(SizeLaw law, LogBin bin) {
  const int points = static_cast<int>(std::min(bin.width(), 16.0));
  double sum = 0;
  for (int k = 0; k < points; ++k) {
    const double size = bin.first() - 0.5 + (k + 0.5) * bin.width() / points;
    sum += std::pow(size / bin.centre(), -law.exponent) *
           std::exp(-law.decay_rate * (size - bin.centre()));
  }
  return sum / points;
}

/// Up to 3, and past the data, an octave is fewer than four bins.
Range octave_from(std::size_t bin, std::size_t bins) {
  const auto twice = static_cast<std::uint32_t>(std::min(2 * LogBin{bin}.first(), 0x1p32 - 1));
  return {bin, std::clamp(LogBin::of(twice).index, bin + 1, bins)};
}

double sum_over(std::span<const double> values, Range bins) {
  const auto some = values.subspan(bins.begin, bins.size());
  return std::accumulate(some.begin(), some.end(), 0.0);
}

}  // namespace

Range fit_range(std::span<const double> totals, std::size_t first, std::size_t end) {
  constexpr double fewest_clusters = 10;
  constexpr std::size_t fewest_bins = 4;
  std::size_t stop = first;
  while (stop < std::min(end, totals.size()) && totals[stop] >= fewest_clusters) ++stop;
  return stop - first >= fewest_bins ? Range{first, stop} : Range{};
}

void report_fit_range(Report& report, const std::string& name, Range bins) {
  if (bins.size() == 0) return;
  report.details[name + "_min_size"] = LogBin{bins.begin}.first();
  report.details[name + "_max_size"] = LogBin{bins.end - 1}.last();
}

SizeLaw fit_size_law(std::span<const double> totals, Range bins) {
  // No bin is trusted beyond this relative error, or the countless small clusters would decide all.
  constexpr double error_floor = 0.05;
  constexpr SizeLaw no_law{not_a_number, not_a_number, not_a_number, not_a_number, not_a_number};
  Column log_sizes;
  Column sizes;
  Column weights;
  for (std::size_t bin = bins.begin; bin < bins.end; ++bin) {
    if (!(totals[bin] > 0.5)) return no_law;
    sizes.push_back(LogBin{bin}.centre());
    log_sizes.push_back(std::log(sizes.back()));
    weights.push_back(1 / (1 / totals[bin] + error_floor * error_floor));
  }
  if (sizes.empty()) return no_law;
  const double log_log = weighted_covariance(log_sizes, log_sizes, weights);
  const double log_size = weighted_covariance(log_sizes, sizes, weights);
  const double size_size = weighted_covariance(sizes, sizes, weights);
  const double determinant = log_log * size_size - log_size * log_size;

  // A bin holds the mean of the law, not its central value. Each pass corrects for the difference.
  SizeLaw law{};
  for (int pass = 0; pass < 4; ++pass) {
    Column decline;
    for (std::size_t i = bins.begin; i < bins.end; ++i) {
      const LogBin bin{i};
      decline.push_back(std::log(bin.width() * bin_average_factor(law, bin) / totals[i]));
    }
    const double with_log = weighted_covariance(decline, log_sizes, weights);
    const double with_size = weighted_covariance(decline, sizes, weights);
    law.exponent = (with_log * size_size - with_size * log_size) / determinant;
    law.decay_rate = (with_size * log_log - with_log * log_size) / determinant;
    law.slope = with_log / log_log;

    const double squares = weighted_covariance(decline, decline, weights);
    const auto count = static_cast<double>(sizes.size());
    law.misfit = (squares - law.exponent * with_log - law.decay_rate * with_size) / (count - 3);
    law.slope_misfit = (squares - law.slope * with_log) / (count - 2);
  }
  return law;
}

void report_misfit(Report& report, const std::string& key, double misfit, std::string_view law) {
  // The points then lie two of their errors from the curve, which is 10% or more.
  constexpr double worst_misfit = 4;
  if (!report.results.at(key)) return;
  report.details[key + "_misfit"] = misfit;
  if (misfit <= worst_misfit) return;
  report.caveats[key] = {
      Caveat::Kind::poor_fit,
      fmt::format("a poor fit, since P(n) is not {} (reduced chi-squared {:.0f})", law, misfit)};
}

double fit_fractal_dimension(std::span<const double> sizes, std::span<const double> lengths) {
  if (sizes.empty()) return not_a_number;
  Column log_sizes;
  Column log_lengths;
  for (const double size : sizes) log_sizes.push_back(std::log(size));
  for (const double length : lengths) log_lengths.push_back(std::log(length));
  const Column weights(sizes.size(), 1);
  const double dimension = weighted_covariance(log_sizes, log_sizes, weights) /
                           weighted_covariance(log_sizes, log_lengths, weights);
  return dimension > 0 ? dimension : not_a_number;
}

std::optional<std::size_t> find_second_peak(std::span<const double> counts,
                                            std::span<const double> mass_fractions, double disks) {
  const std::size_t bins = counts.size();
  // An octave that starts at n is n sizes wide.
  const auto height = [&](std::size_t bin) {
    return sum_over(counts, octave_from(bin, bins)) / LogBin{bin}.first();
  };
  const std::size_t smallest =
      std::ranges::find_if(counts, [](double c) { return c > 0; }) - counts.begin();
  for (std::size_t peak = bins; peak-- > LogBin::of(8).index;) {
    if (2 * LogBin{peak}.first() < disks / 10) break;
    if (sum_over(mass_fractions, octave_from(peak, bins)) < 0.1) continue;
    std::optional<std::size_t> past_valley;
    double lowest = height(peak) / 2;
    for (std::size_t bin = smallest + 1; bin < peak && octave_from(bin, bins).end <= peak; ++bin) {
      if (height(bin) < lowest) {
        lowest = height(bin);
        past_valley = octave_from(bin, bins).end;
      }
    }
    if (past_valley) return past_valley;
  }
  return std::nullopt;
}

}  // namespace activedisks::structure
