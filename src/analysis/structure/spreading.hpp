#pragma once

#include <cstddef>
#include <vector>

#include "analysis/structure/sorted_disks.hpp"

namespace activedisks::structure {

/// A disk is spread over this many points along each axis, by a B-spline.
inline constexpr std::size_t spline_order = 8;

/// A periodic grid. It is stored with an overhang on both axes, for the footprints at its edges.
struct Density {
  Density(std::size_t across, std::size_t up)
      : points(across), lines(up), values((lines + spline_order) * pitch()) {}

  /// It leaves room to read sixteen columns from any.
  std::size_t pitch() const { return points + 16; }
  void fold_overhang() {
    for (std::size_t k = 0; k < spline_order * pitch(); ++k)
      values[k] += values[lines * pitch() + k];
    for (std::size_t line = 0; line < lines * pitch(); line += pitch()) {
      for (std::size_t tap = 0; tap < spline_order; ++tap)
        values[line + tap] += values[line + points + tap];
    }
  }

  std::size_t points;
  std::size_t lines;
  std::vector<float> values;
};

// `scale` is the grid's spacings in a unit of length. The box may cover the grid many times.

void spread_on_plane(const SortedDisks& disks, Vec2 scale, Density& density);
void spread_on_line(const SortedDisks& disks, double Vec2::*axis, double scale, Density& density);

}  // namespace activedisks::structure
