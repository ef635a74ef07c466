#pragma once

// How a quantity that each disk carries is correlated in space: the mean of Re a(i) a*(j) over the
// pairs at each distance, out to half the box's shorter side.

#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "activedisks/series.hpp"
#include "analysis/statistics.hpp"
#include "analysis/structure/sorted_disks.hpp"

namespace activedisks::structure {

/// By disk, in the snapshot's order.
using DiskValues = std::vector<std::complex<float>>;

/// The sums over the pairs of one frame.
struct PairProducts {
  /// By bin of distance. Bins are a quarter of a diameter wide up to 16, and then 32 to an octave.
  std::vector<double> pairs;
  /// By quantity, and then by bin.
  std::vector<std::vector<double>> products;
  /// The pairs up to this distance were taken one by one.
  double exact_reach = 0;
};

/// The nearest pairs are taken one by one: all of them up to about a thousand disks, and then about
/// 16 for each disk. The rest come from a grid, which blurs each distance by less than the disks'
/// mean spacing.
PairProducts sum_pair_products(const Snapshot& snapshot, const SortedDisks& sorted,
                               std::span<const DiskValues> quantities);

/// The mean product in each bin, over many frames.
class MeanProducts {
 public:
  void add(const PairProducts& frame, std::size_t quantity);
  /// The least of any frame, or NaN before the first.
  double exact_reach() const { return exact_reach_; }
  /// The distance, the mean and its error, for each bin that has held a pair.
  std::vector<std::vector<double>> rows() const;
  void transfer(Archive& archive) { archive(sums_, exact_reach_); }

 private:
  /// The products and the pairs, by turns.
  CurveSeries sums_;
  double exact_reach_ = not_a_number;
};

}  // namespace activedisks::structure
