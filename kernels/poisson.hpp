#pragma once

// How many trials a cell makes: a Poisson number, from integer alias tables.

#include <cstdint>
#include <span>

#include "model/host_device.hpp"
#include "model/random.hpp"

namespace activedisks {

/// The table has a row for each mean from 1 up to this. Larger means are sums of such parts.
inline constexpr std::uint32_t largest_tabulated_mean = 128;
/// The chance of this count or more, at the largest mean, is below 1e-22.
inline constexpr std::uint32_t poisson_columns = 256;

/// Each entry is a 24-bit threshold above an 8-bit alias.
std::span<const std::uint32_t> poisson_table();

ACTIVEDISKS_SHARED std::uint32_t tabulated_poisson(const std::uint32_t* table, std::uint32_t mean,
                                                   std::uint32_t word) {
  const std::uint32_t column = word >> 24;
  const std::uint32_t entry = table[(mean - 1) * poisson_columns + column];
  return (word & 0xFFFFFF) < entry >> 8 ? column : entry & 0xFF;
}

/// Poisson with mean `disks`, so that each disk is tried as often as under the paper's rule.
ACTIVEDISKS_SHARED std::uint32_t trial_count(const std::uint32_t* table, Dice dice,
                                             std::uint32_t cell, std::uint32_t disks) {
  std::uint32_t trials = 0;
  Words words{};
  for (std::uint32_t part = 0; disks > 0; ++part) {
    if (part % 4 == 0) words = dice.roll(Stream::trial_counts, cell, part / 4);
    const std::uint32_t mean = disks < largest_tabulated_mean ? disks : largest_tabulated_mean;
    trials += tabulated_poisson(table, mean, words.a);
    words = {words.b, words.c, words.d, 0};
    disks -= mean;
  }
  return trials;
}

}  // namespace activedisks
