#pragma once

#include <cstdint>
#include <vector>

#include "activedisks/snapshot.hpp"

namespace activedisks {

/// By disk: the sides of the Voronoi cell of its centre, whatever its size. Where four cells meet
/// at a point, two of them share a side of no length, so in a periodic box the mean is exactly six.
/// A cell that a disk beyond an open edge of the box could change has 0.
///
/// Throws InputError if two centres coincide, or if the box is too large to place them in.
std::vector<std::uint32_t> voronoi_sides(const Snapshot& snapshot);

}  // namespace activedisks
