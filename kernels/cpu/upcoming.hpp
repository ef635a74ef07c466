#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/cpu/cell.hpp"

namespace activedisks::cpu {

/// What a thread will probably read in its next turn, to fetch during this one. Another thread may
/// take that turn, but no address or size here changes before the colour is done.
///
/// GCC takes a function that only prefetches to do nothing, and drops it unless it is inlined.
class Upcoming {
 public:
  /// Some of the disks. A burst of requests would hold up the loads behind it, so it asks for one
  /// line at most as it is called with each even number.
  struct Share {
    const Spot* spots;
    const Phase* phases;
    const std::uint32_t* blockers;

    [[gnu::always_inline]] void operator()(std::size_t i) const {
      if (i % 8 == 0) prefetch(spots + i);
      if (i % 8 == 4) prefetch(phases + i);
      if (i % 16 == 2) prefetch(blockers + i);
    }
  };

  Upcoming(const Residents& disks, const Neighbours& neighbours)
      : all_{disks.spots(), disks.phases(), disks.blockers()}, capacity_(disks.capacity()) {
    std::ranges::transform(neighbours, rims_.begin(), [](const Neighbour& neighbour) {
      return neighbour.cell->rim.side(neighbour.facing);
    });
  }

  std::size_t capacity() const { return capacity_; }

  /// `count` disks, which is no more than the capacity, from `first` on or else the last ones.
  Share share(std::size_t first, std::size_t count) const {
    const std::size_t i = std::min(first, capacity_ - count);
    return {all_.spots + i, all_.phases + i, all_.blockers + i};
  }

  /// Of the `k`-th neighbour, if there is one.
  [[gnu::always_inline]] void prefetch_rim(std::size_t k) const {
    if (k >= rims_.size()) return;
    for (std::size_t i = 0; i < rims_[k].size(); i += 8) prefetch(&rims_[k][i]);
  }

 private:
  /// Into the second-level cache, since the first is full of this turn.
  [[gnu::always_inline]] static void prefetch(const void* line) { __builtin_prefetch(line, 0, 2); }

  Share all_;
  std::size_t capacity_;
  std::array<std::span<const Spot>, 8> rims_;
};

/// For a turn with nothing worth fetching.
struct NothingUpcoming {
  struct Share {
    void operator()(std::size_t) const {}
  };

  static Share share(std::size_t, std::size_t) { return {}; }
  static void prefetch_rim(std::size_t) {}
};

}  // namespace activedisks::cpu
