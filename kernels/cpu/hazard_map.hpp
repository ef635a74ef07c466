#pragma once

#include <cstdint>
#include <vector>

#include "activedisks/state.hpp"

namespace activedisks::cpu {

/// Cuts the box into patches, and marks those from which one move might reach a wall or an
/// obstacle. It is a short cut, and may mark too many.
struct HazardMap {
  explicit HazardMap(const System& system);

  /// Each side has a power of two, so that a mask wraps a place into the box.
  int column_bits = 0;
  int row_bits = 0;
  Vec2 patches_per_tick{};
  /// Row by row, 1 or 0. It is empty if there are no solids.
  std::vector<std::uint8_t> marks;
};

}  // namespace activedisks::cpu
