#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "activedisks/report.hpp"
#include "model/parallel.hpp"

/// What is read off curves over the log bins of cluster size.
namespace activedisks::structure {

/// The bins to fit: from `first` until one has seen fewer than 10 clusters in all, or until `end`.
/// Empty if that leaves fewer than four.
Range fit_range(std::span<const double> totals, std::size_t first, std::size_t end);

/// Records the sizes that a fit covers as <name>_min_size and <name>_max_size.
void report_fit_range(Report& report, const std::string& name, Range bins);

/// P(n) ∝ n^−exponent exp(−decay_rate n).
struct SizeLaw {
  double exponent;
  double decay_rate;
  /// The exponent of the best pure power law, with no cutoff.
  double slope;
  /// χ² per degree of freedom, of the law and of that power law.
  double misfit;
  double slope_misfit;
};

/// Least squares on ln P(n). NaN if the range or one of its bins is empty.
SizeLaw fit_size_law(std::span<const double> totals, Range bins);

/// Records a fitted result's misfit as <key>_misfit, with a caveat if the law does not hold.
void report_misfit(Report& report, const std::string& key, double misfit, std::string_view law);

/// d in n ∝ length^d, by least squares of ln length on ln n. NaN if there is no such line.
double fit_fractal_dimension(std::span<const double> sizes, std::span<const double> lengths);

/// If P(n) has a second peak, the first bin past the valley before it.
///
/// A peak is an octave of sizes, the largest of them at least N/10 and the smallest at least 8,
/// that holds a tenth of the disks, and where P(n) is over twice that in an octave below it. That
/// valley must itself lie above some clusters.
std::optional<std::size_t> find_second_peak(std::span<const double> counts,
                                            std::span<const double> mass_fractions, double disks);

}  // namespace activedisks::structure
