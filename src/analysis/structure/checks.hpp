#pragma once

#include <fmt/format.h>

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "activedisks/errors.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks::structure {

/// Past this, a double no longer places a disk to a ten-thousandth of its diameter.
inline constexpr double largest_box = 1e12;
inline constexpr double smallest_box = 1e-3;

inline bool is_supported_box(Box box) {
  return box.x >= smallest_box && box.x <= largest_box && box.y >= smallest_box &&
         box.y <= largest_box;
}

inline void check_box_and_count(const Snapshot& snapshot) {
  if (!is_supported_box(snapshot.sides())) {
    throw InputError(fmt::format("the box has {}, but a side must be from {:g} to {:g} diameters",
                                 describe(snapshot.sides()), smallest_box, largest_box));
  }
  constexpr std::size_t most_disks = std::numeric_limits<std::int32_t>::max();
  if (snapshot.positions.size() > most_disks) {
    throw InputError(fmt::format("a frame may hold at most {} disks", most_disks));
  }
  snapshot.check_kinds();
}

/// The position of a disk inside the box.
inline Vec2 checked_position(const Snapshot& snapshot, std::size_t id, Box box) {
  const Vec2 r = snapshot.positions[id];
  if (!std::isfinite(r.x) || !std::isfinite(r.y)) {
    throw InputError(fmt::format("the position of disk {} is not finite", id));
  }
  return wrap(r, box);
}

/// The distance between centres below which disks of diameter 1 touch.
inline double contact_distance(double contact_gap) {
  if (!(contact_gap >= 0 && std::isfinite(contact_gap))) {
    throw InputError(
        fmt::format("the contact gap is {}, but must be finite and at least 0", contact_gap));
  }
  return 1 + contact_gap;
}

}  // namespace activedisks::structure
