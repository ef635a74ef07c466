#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <memory>
#include <vector>

#include "activedisks/state.hpp"
#include "model/grid_axis.hpp"

namespace activedisks {

/// Finds overlaps in a periodic box, of any size. It has about one bin for each disk.
class DiskGrid {
 public:
  static constexpr std::uint32_t nobody = std::numeric_limits<std::uint32_t>::max();

  /// Empty. With a skin, disks count as overlapping until they are so many ticks clear.
  explicit DiskGrid(const System& system, std::int32_t skin = 0);
  DiskGrid(const System& system, const std::vector<Position>& positions, std::int32_t skin = 0);

  /// Positions may be unwrapped.
  void insert(std::uint32_t disk, Position position);
  void move(std::uint32_t disk, Position position);

  /// Brings the bins above one height and up to another into the cache, with their first disks.
  void prefetch(std::int64_t above, std::int64_t up_to) const {
    const std::int64_t end = std::min(y_.bin(up_to) + 1, y_.bins) * x_.bins;
    for (std::int64_t bin = (y_.bin(above) + 1) * x_.bins; bin < end; ++bin) {
      // An empty bin names the last disk, with no branch.
      __builtin_prefetch(&disks_[std::min(first_[bin], last_disk_)]);
      asm volatile("");  // The compiler would drop a loop that has no effect.
    }
  }

  /// Calls `visit(other, separation)` for each disk that `self` would overlap at
  /// `position`. Stops if a call returns true, and says so.
  template <class Visit>
  bool any_overlap(Position position, std::uint32_t self, const Visit& visit) const {
    const Position here = wrapped(position);
    const auto columns = x_.bins_round(here.x);
    const auto rows = y_.bins_round(here.y);
    // Whether a list goes on is unpredictable, so their next disks join a queue without branches.
    std::array<std::uint32_t, 16> queue{};
    std::size_t end = 0;
    const auto enqueue = [&](std::uint32_t disk, bool is_wanted) {
      queue[end % queue.size()] = disk;
      end += static_cast<std::size_t>(disk != nobody) & static_cast<std::size_t>(is_wanted);
    };
#pragma GCC unroll 3
    for (const auto& [row, is_row_near] : rows) {
#pragma GCC unroll 3
      for (const auto& [column, is_column_near] : columns)
        enqueue(first_[row * x_.bins + column], is_row_near && is_column_near);
    }
    for (std::size_t k = 0; k < end; ++k) {
      const std::uint32_t other = queue[k % queue.size()];
      const Position d = disks_[other].position - here;
      const Position separation{x_.shortest(d.x), y_.shortest(d.y)};
      const std::int64_t range = other == self ? 0 : contact(self, other) + skin_;
      if (clamped_square(separation) < range * range && visit(other, separation)) return true;
      enqueue(disks_[other].next, true);
    }
    return false;
  }

  bool overlaps(Position position, std::uint32_t self) const {
    return any_overlap(position, self, [](std::uint32_t, Position) { return true; });
  }

  std::int32_t contact(std::uint32_t one, std::uint32_t other) const {
    return species_.contact(species_.of(one), species_.of(other));
  }
  /// Rounded up.
  std::int64_t bin_height() const { return y_.length / y_.bins + 1; }
  Position wrapped(Position r) const { return {x_.wrapped(r.x), y_.wrapped(r.y)}; }

 private:
  struct Entry {
    Position position;
    std::uint32_t next;
  };

  /// In a dilute system a bin is so wide that the plain square could overflow.
  static std::int64_t clamped_square(Position d) {
    const auto clamped = [](std::int64_t x) {
      return std::min<std::int64_t>(std::abs(x), 4 * diameter);
    };
    return dot(Position{clamped(d.x), clamped(d.y)}, Position{clamped(d.x), clamped(d.y)});
  }
  std::uint32_t& first_at(Position inside) {
    return first_[y_.bin(inside.y) * x_.bins + x_.bin(inside.x)];
  }

  SpeciesTable species_;
  std::int32_t skin_;
  std::uint32_t last_disk_;
  GridAxis x_;
  GridAxis y_;
  std::vector<std::uint32_t> first_;
  /// Left unset, so that the threads that insert the disks share the cost of fresh memory.
  std::unique_ptr<Entry[]> disks_;
};

}  // namespace activedisks
