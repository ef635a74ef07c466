#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

#include "activedisks/vec2.hpp"

namespace activedisks {

/// The disks at one moment, from an engine or from a file. Lengths are in diameters.
struct Snapshot {
  /// The side L of the periodic square, which covers [0, L) on both axes.
  double box = 0;
  /// In sweeps, or in the file's own steps.
  std::uint64_t time = 0;
  /// In order of id. They may lie outside the box.
  std::vector<Vec2> positions;
  /// The step vectors, or empty where they are unknown.
  std::vector<Vec2> steps;
  /// Whether positions follow the disks across the boundary, so that differences are displacements.
  bool unwrapped = false;
};

/// The image of a coordinate in [0, box).
constexpr double wrap(double x, double box) {
  if (x >= 0 && x < box) return x;
  const double remainder = std::fmod(x, box);
  const double wrapped = remainder < 0 ? remainder + box : remainder;
  return wrapped < box ? wrapped : 0;
}

constexpr Vec2 wrap(Vec2 r, double box) { return {wrap(r.x, box), wrap(r.y, box)}; }

/// The shortest periodic image of a separation.
inline Vec2 nearest_image(Vec2 d, double box) {
  return {d.x - box * std::rint(d.x / box), d.y - box * std::rint(d.y / box)};
}

}  // namespace activedisks
