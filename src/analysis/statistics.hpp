#pragma once

#include <limits>
#include <span>

namespace activedisks {

inline constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

double mean_of(std::span<const double> samples);

/// The standard error of the mean of independent samples. NaN for fewer than two.
double independent_error(std::span<const double> samples);

/// The same from the differences between successive samples, which ignores any slow variation.
double error_between_neighbours(std::span<const double> samples);

/// The standard error of the mean of consecutive samples. NaN for fewer than two.
double correlated_error(std::span<const double> samples);

/// How many independent samples would give that error.
double independent_count(std::span<const double> samples);

/// Whether each sample follows the one before it, by two errors more than chance would give.
bool plainly_correlated(std::span<const double> samples);

/// Whether consecutive samples trend throughout, or start far from where they settle.
bool plainly_trends(std::span<const double> samples);

}  // namespace activedisks
