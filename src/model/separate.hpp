#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "activedisks/state.hpp"

namespace activedisks {

/// Pushes overlapping disks apart, to `clearance` ticks beyond contact, until none overlap.
/// Every overlap must involve one of `suspects`. Returns false if the disks jam.
bool separate(State& state, std::vector<std::uint32_t> suspects, std::int64_t clearance);

struct Overlap {
  std::uint32_t first;
  std::uint32_t second;
  /// Between their centres, as a share of the distance at contact.
  double distance;
};

/// For each disk, its deepest overlap with a disk of a higher id, if it has any. The search ends at
/// the first that is closer than `fatal_distance`.
std::vector<Overlap> find_overlaps(const State& state, double fatal_distance = 0);

}  // namespace activedisks
