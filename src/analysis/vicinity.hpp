#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "activedisks/state.hpp"

namespace activedisks {

/// The part of a state that lies near a few of its disks, which spares a search the rest.
struct Vicinity {
  /// It holds every disk within `range` diameters of one of the few, and some more.
  static Vicinity of(const State& state, std::span<const std::uint32_t> few, double range);

  /// No less than was asked for.
  double range;
  /// Their positions and sizes, and their ids in the state.
  Snapshot disks;
};

}  // namespace activedisks
