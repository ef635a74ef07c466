#pragma once

#include <cstdint>
#include <span>

#include "analysis/structure/strips.hpp"

namespace activedisks::structure {

/// A whole number, so that the jump at contact falls between two bins.
inline constexpr double bins_per_diameter = 50;

/// Counts, by distance, every pair within the cutoff whose lower disk is in this strip. Every
/// adjacent image counts. Some pairs beyond the cutoff do too, and the last bin takes the furthest.
void count_from_strip(const Strips& strips, std::size_t strip, double cutoff,
                      std::span<std::uint64_t> counts);

}  // namespace activedisks::structure
