#pragma once

#include <span>

#include "activedisks/report.hpp"

namespace activedisks {

/// From one time to a later one. Both are above zero.
struct Period {
  double begin;
  double end;
};

/// What is left of the start in the mean of a quantity that settles like x(t) = x∞ + A / t.
///
/// Density is conserved and spreads by diffusion, so in two dimensions that is how the last of any
/// transient fades. One that fades faster is overestimated, and one that never ends stays large.
struct Transient {
  /// The mean of A / t, as a share of the quantity.
  Estimate bias;
  /// The relative error of the mean of the samples that were fitted.
  double noise = 0;

  /// Whether the bias exceeds this share, and so many of its own errors.
  bool exceeds(double share, double errors) const;
  /// The share to add in quadrature to an error: the bias, less what its own noise would give.
  double allowance() const;
};

/// Fits three or more means over equal parts of `sampled`, and gives the bias over `averaged`.
Transient fit_transient(std::span<const double> means, Period sampled, Period averaged);

}  // namespace activedisks
