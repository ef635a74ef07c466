#pragma once

// What is read off the density near a wall, and high above one.

#include <array>

#include "activedisks/sums.hpp"
#include "analysis/structure/distance_bins.hpp"

namespace activedisks::structure {

/// The number density at contact with a wall. It is fitted over several windows of the gap, each
/// half as wide as the last, since how fast it falls off is not known beforehand.
class ContactLadder {
 public:
  static constexpr std::size_t rungs = 7;

  /// For one frame.
  explicit ContactLadder(const Subject& subject);

  /// A disk with this gap from a wall, along which its centre has this length to lie on.
  void add(double gap, double length);
  std::span<const double> densities() const { return densities_; }

 private:
  double widest_;
  std::array<double, rungs> densities_{};
};

/// `ladders` is the series of their densities.
void report_contact(Report& report, const std::string& key, const CurveSeries& ladders);

/// Where, in widths of the bins, the gas above a sediment is dilute, and where the box ends.
struct Tail {
  std::size_t from;
  std::size_t ceiling;
};

/// `counts` are of all the disks, by height above a floor of this length.
Tail find_tail(const CurveSeries& counts, DistanceBins bins, double floor, double height,
               double largest_diameter, bool interacting);

/// The λ of a density that falls like exp(−height / λ) in the tail.
void report_sedimentation(Report& report, const std::string& key, const CurveSeries& counts,
                          DistanceBins bins, Tail tail);

}  // namespace activedisks::structure
