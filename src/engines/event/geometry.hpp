#pragma once

// A periodic box, for points that lie in it or just outside.

#include "kernels/schedule.hpp"

namespace activedisks::event {

inline bool is_inside(TickBox box, Position point) {
  return static_cast<std::uint64_t>(point.x) < static_cast<std::uint64_t>(box.x) &&
         static_cast<std::uint64_t>(point.y) < static_cast<std::uint64_t>(box.y);
}

/// The corner of the image of the box that holds any point.
inline Position image_of(TickBox box, Position point) {
  return box.times(Position{floor_divide(point.x, box.x), floor_divide(point.y, box.y)});
}

/// Between the nearest images of two points that are `apart`, or σ² if they are far from touching.
inline std::int64_t squared_distance(const TickBox& box, Position apart) {
  constexpr std::int64_t near = 1 << 22;
  const auto is_near = [](Position d) {
    return static_cast<std::uint64_t>((d.x + near) | (d.y + near)) < 2 * near;
  };
  if (!is_near(apart)) [[unlikely]] {
    const auto shortest = [](std::int64_t x, std::int64_t side) {
      return x > side / 2 ? x - side : x < -side / 2 ? x + side : x;
    };
    apart = {shortest(apart.x, box.x), shortest(apart.y, box.y)};
    if (!is_near(apart)) return diameter_squared;
  }
  return dot(apart, apart);
}

}  // namespace activedisks::event
