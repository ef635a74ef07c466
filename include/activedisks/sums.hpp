#pragma once

// All that the default measurements need from a frame. The analysis makes these sums from
// positions, and a GPU makes the same ones, bit for bit, so that its disks need not travel.

#include <cstdint>
#include <vector>

#include "activedisks/vec2.hpp"

namespace activedisks {

/// How close the centres of two disks with these diameters are when they touch, if those of
/// diameter 1 do at `unit_distance`.
constexpr double touching(double unit_distance, double one, double other) {
  return unit_distance + ((one + other) / 2 - 1);
}

/// The clusters of one frame.
struct ClusterCensus {
  struct Entry {
    std::uint32_t size;
    std::uint32_t count;

    bool operator==(const Entry&) const = default;
  };
  /// The sizes that occur, in increasing order.
  std::vector<Entry> entries;
  /// Whether any cluster touches its own periodic image.
  bool wraps = false;

  /// N / number of clusters, and Σn² / N.
  double mean_size() const;
  double weighted_size() const;

  bool operator==(const ClusterCensus&) const = default;
};

/// A sum that does not depend on the order of its terms, since it is kept in integers. It takes up
/// to 2^32 terms below 32, and loses under 2^-54 of each.
struct ExactSum {
  /// In units of 2^-24 and of 2^-54.
  std::int64_t coarse = 0;
  std::int64_t fine = 0;

  constexpr void add(double term) {
    const auto units = static_cast<std::int32_t>(term * 0x1p24);
    coarse += units;
    fine += static_cast<std::int32_t>((term * 0x1p24 - units) * 0x1p30);
  }
  constexpr ExactSum& operator+=(ExactSum more) {
    coarse += more.coarse;
    fine += more.fine;
    return *this;
  }
  constexpr double value() const {
    return static_cast<double>(coarse) * 0x1p-24 + static_cast<double>(fine) * 0x1p-54;
  }
  bool operator==(const ExactSum&) const = default;
};

/// The pressure needs the density of pairs at contact, which is fitted to those with a small gap.
struct ContactFit {
  /// The widest gap that is fitted.
  double window;
  double largest_diameter;

  /// Between the surfaces of two disks, over the distance between their centres at contact.
  static constexpr double gap(double distance, double one, double other) {
    return distance / touching(1, one, other) - 1;
  }
  /// No pair this far apart is fitted.
  constexpr double cutoff() const { return (1 + window) * largest_diameter; }
  /// Fitting a quartic to a density on [0, 1] by least squares and reading it off at 0 is the same
  /// as summing this weight over the samples. It is Σ (2k + 1) P_k(1 − 2u) for Legendre's P_0 to
  /// P_4, where u is the gap over the window.
  constexpr double weight(double gap) const {
    const double u = (gap > 0 ? gap : 0) / window;
    return gap > window ? 0 : 25 + u * (-300 + u * (1050 + u * (-1400 + u * 630)));
  }
};

/// Σ|Δr|², Σ|Δr|⁴ and ΣΔr over a group of disks, added in order of id.
struct DisplacementSums {
  double squares = 0;
  double fourth_powers = 0;
  Vec2 total{};

  static constexpr DisplacementSums of(Vec2 moved) {
    const double squared = dot(moved, moved);
    return {squared, squared * squared, moved};
  }
  constexpr DisplacementSums& operator+=(DisplacementSums more) {
    squares += more.squares;
    fourth_powers += more.fourth_powers;
    total += more.total;
    return *this;
  }
  bool operator==(const DisplacementSums&) const = default;
};

/// The runs of disks whose displacements are summed apart, for a jackknife. Each species has its
/// own.
struct TracerGroups {
  /// For one species.
  static constexpr std::uint64_t most = 32;
  /// A jackknife over fewer groups than this says little.
  static constexpr std::uint64_t fewest = 8;

  std::uint64_t disks;
  /// The last so many are species B.
  std::uint64_t disks_b = 0;

  /// Those of the disks whose ids the stride divides.
  constexpr TracerGroups every(std::uint64_t stride) const {
    const std::uint64_t all = (disks + stride - 1) / stride;
    return {all, all - (disks - disks_b + stride - 1) / stride};
  }

  static constexpr std::uint64_t count_for(std::uint64_t some) {
    return some == 0 ? 0 : some < fewest ? 1 : some < most ? some : most;
  }
  constexpr std::uint64_t count_a() const { return count_for(disks - disks_b); }
  constexpr std::uint64_t count() const { return count_a() + count_for(disks_b); }
  constexpr std::uint64_t first(std::uint64_t group) const {
    const std::uint64_t disks_a = disks - disks_b;
    if (group < count_a()) return disks_a * group / count_a();
    return disks_b == 0 ? disks : disks_a + disks_b * (group - count_a()) / count_for(disks_b);
  }
  constexpr std::uint64_t size(std::uint64_t group) const {
    return first(group + 1) - first(group);
  }
};

/// What the dynamics does with the frame at one time.
struct FrameUse {
  std::uint64_t time = 0;
  /// The times of the earlier frames that it is compared with, in increasing order.
  std::vector<std::uint64_t> origins;
  /// The last time that is compared with it, or its own if none is.
  std::uint64_t needed_until = 0;
};

}  // namespace activedisks
