#pragma once

// For profiles: the density against the distance from something.

#include <algorithm>
#include <cmath>

#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {

/// Bins of one width, of which the first sixteen may each be cut into finer ones.
struct DistanceBins {
  static constexpr std::size_t near = 16;

  double width;
  std::size_t cuts = 1;

  /// The width is a power of two. It is at most `widest`, unless that would make too many bins.
  static DistanceBins up_to(double farthest, double widest, std::size_t cuts = 1) {
    return {std::ldexp(1, std::max(std::ilogb(widest), std::ilogb(farthest) - 13)), cuts};
  }

  std::size_t bin_of(double distance) const {
    const double steps = std::max(distance, 0.0) / width;
    return steps < near ? static_cast<std::size_t>(steps * static_cast<double>(cuts))
                        : bin_at(static_cast<std::size_t>(steps));
  }
  /// The one that begins so many widths out.
  std::size_t bin_at(std::size_t steps) const { return steps + std::min(steps, near) * (cuts - 1); }
  double start_of(std::size_t bin) const {
    return bin < near * cuts ? width * static_cast<double>(bin) / static_cast<double>(cuts)
                             : width * static_cast<double>(bin - near * (cuts - 1));
  }

  void count(double distance, std::vector<double>& counts) const {
    const std::size_t bin = bin_of(distance);
    if (bin >= counts.size()) counts.resize(bin + 1);
    ++counts[bin];
  }

  /// The number density in each bin. `area_within` is that of the places nearer than a distance.
  template <class Area>
  Table table(const CurveSeries& counts, double farthest, const Area& area_within) const {
    Table densities{{"distance", "density", "error"}};
    const std::size_t bins = counts.bins();
    for (std::size_t bin = 0; bin < bins && start_of(bin) < farthest; ++bin) {
      const double from = start_of(bin);
      const double to = std::min(start_of(bin + 1), farthest);
      const double area = area_within(to) - area_within(from);
      const auto [count, error] = counts.estimate(bin);
      densities.rows.push_back({(from + to) / 2, count / area, error / area});
    }
    return densities;
  }
};

/// The mean of a distance over the disks, frame by frame.
struct MeanDistance {
  Series means;
  /// In the latest frame.
  double disks = 0;

  void add(double total, double count) {
    disks = count;
    if (count > 0) means.add(total / count);
  }

  /// Even in equilibrium it wanders slowly, by about its own size over √N. That is no drift.
  bool drifts() const {
    if (!means.drifts()) return false;
    const std::vector<double> blocks = means.block_means();
    return std::abs(blocks.back() - blocks.front()) > 4 * blocks.back() / std::sqrt(disks);
  }

  void transfer(Archive& archive) { archive(means, disks); }
};

/// What is kept of all the disks, and with two species of each too.
template <class Kept>
class BySpecies {
 public:
  explicit BySpecies(const Subject& subject) : kept_(subject.tracers_b ? 3 : 1) {}

  /// Calls `add(kept, holds)`, where `holds(disk)` says whether a disk of the frame belongs there.
  template <class Add>
  void add(const Snapshot& frame, const Add& add) {
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      add(kept_[k], [&](std::size_t disk) {
        return k == 0 || (frame.species_of(disk) == Species::b) == (k == 2);
      });
    }
  }

  const Kept& of_all() const { return kept_.front(); }
  template <class Test>
  bool any(const Test& test) const {
    return std::ranges::any_of(kept_, test);
  }
  /// Calls `visit(kept, suffix)`, with the suffix that its keys take.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::size_t k = 0; k < kept_.size(); ++k)
      visit(kept_[k], std::string(k == 0 ? "" : k == 1 ? "_a" : "_b"));
  }

  void transfer(Archive& archive) {
    for (Kept& kept : kept_) archive(kept);
  }

 private:
  std::vector<Kept> kept_;
};

}  // namespace activedisks::structure
