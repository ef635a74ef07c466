#pragma once

// Fetching what a thread will probably read in its next turn, during this one. Another thread may
// take that turn, so this reads only what stays the same until the colour is done: where the next
// cell's arrays lie, their capacity, and the rims of cells of other colours.
//
// GCC takes a function that only prefetches to do nothing, and drops it unless it is inlined.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/cpu/cell.hpp"

namespace activedisks::cpu {

/// Into the second-level cache, since the first is full of this turn.
[[gnu::always_inline]] inline void prefetch(const void* line) { __builtin_prefetch(line, 0, 2); }

/// All at once, for a cell with few disks.
[[gnu::always_inline]] inline void prefetch_few(const Residents& disks) {
  for (std::size_t i = 0; i < std::min(disks.capacity(), 64U); i += 8) {
    prefetch(disks.spots() + i);
    prefetch(disks.phases() + i);
  }
}

class Upcoming {
 public:
  /// 64 of the disks. A burst of requests would hold up the loads behind it, so it asks for one
  /// line at most as it is called with each even number.
  struct Share {
    const Spot* spots;
    const Phase* phases;
    /// The blockers for the screen, or else the ids, which a fluid's frequent changes of cell move.
    const std::uint32_t* words;

    [[gnu::always_inline]] void operator()(std::size_t i) const {
      if (i % 8 == 0) prefetch(spots + i);
      if (i % 8 == 4) prefetch(phases + i);
      if (i % 16 == 2) prefetch(words + i);
    }
  };

  /// With nothing worth fetching.
  Upcoming() = default;

  /// `now` has the turn. Its own rim is needed when that ends, and the next cell is likely like it.
  Upcoming(const Cell& now, const Residents& next, const Neighbours& neighbours) {
    if (next.capacity() >= share_size) {
      all_ = {next.spots(), next.phases(),
              now.residents.screen_account.is_open() ? next.blockers() : next.ids()};
      last_share_ = next.capacity() - share_size;
    }
    std::ranges::transform(neighbours, rims_.begin(), [](const Neighbour& neighbour) {
      return neighbour.cell->rim.side(neighbour.facing);
    });
    for (std::size_t k = 0; k < 4; ++k) rims_[8 + k] = now.rim.side(static_cast<Side>(k));
  }

  /// From `first` on, or else the last ones.
  Share share(std::size_t first) const {
    const std::size_t i = std::min(first, last_share_);
    return {all_.spots + i, all_.phases + i, all_.words + i};
  }

  /// The `k`-th of the next cell's neighbours' strips and this cell's own, if there is one.
  [[gnu::always_inline]] void prefetch_rim(std::size_t k) const {
    if (k >= rims_.size()) return;
    for (std::size_t i = 0; i < rims_[k].size(); i += 8) prefetch(&rims_[k][i]);
  }

 private:
  static constexpr std::size_t share_size = 64;
  static constexpr Spot no_spots[share_size]{};
  static constexpr Phase no_phases[share_size]{};
  static constexpr std::uint32_t no_words[share_size]{};

  Share all_{no_spots, no_phases, no_words};
  std::size_t last_share_ = 0;
  std::array<std::span<const Spot>, 12> rims_;
};

}  // namespace activedisks::cpu
