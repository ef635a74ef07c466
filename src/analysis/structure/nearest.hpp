#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "analysis/structure/strips.hpp"

namespace activedisks::structure {

/// A disk and its six nearest neighbours, by place in the strips, nearest first. Where there are
/// too few disks, the disk's own place fills in.
using Nearest = std::array<std::uint32_t, 7>;

/// For each disk of a strip. A neighbour may be at contact or across a void of any size. Squared
/// distances that differ by less than N parts in 10¹⁵ may count as equal.
std::vector<Nearest> nearest_in_strip(const Strips& strips, std::size_t strip);

}  // namespace activedisks::structure
