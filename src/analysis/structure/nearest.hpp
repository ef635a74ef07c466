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

/// For a search that knows no unit of length: the disks may be far closer than their diameter.
inline Strips strips_of(const Snapshot& snapshot) {
  const double spacing =
      std::sqrt(snapshot.sides().area() / (1 + static_cast<double>(snapshot.positions.size())));
  return Strips(SortedDisks::in_rows(snapshot, std::min(spacing, 1.0)));
}

/// Calls visit(place, nearest) for every disk, on several threads.
template <class Visit>
void for_each_disk(const Strips& strips, Visit visit) {
  run_tasks(strips.all.size(), strips.size, [&](std::size_t strip) {
    std::size_t place = strips.all[strip].disks.begin;
    for (const Nearest& nearest : nearest_in_strip(strips, strip)) visit(place++, nearest);
  });
}

}  // namespace activedisks::structure
