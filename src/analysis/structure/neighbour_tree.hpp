#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "activedisks/snapshot.hpp"

namespace activedisks::structure {

/// A k-d tree in the periodic box. The nearest neighbours of a disk may be at contact or across a
/// void of any size, so no one cutoff finds them all quickly.
class NeighbourTree {
 public:
  static constexpr std::size_t neighbours = 6;

  /// The vectors to the nearest images of the nearest other disks, nearest first.
  struct Bonds {
    std::array<Vec2, neighbours> vectors;
    std::size_t count;
  };

  explicit NeighbourTree(const Snapshot& snapshot);

  /// The tree keeps the disks in an order of its own, in which neighbours are close in memory.
  std::uint32_t id(std::size_t place) const { return points_[place].id; }
  Bonds bonds(std::size_t place) const;

 private:
  struct Point {
    Vec2 position;
    std::uint32_t id;
  };
  struct Bounds {
    Vec2 low;
    Vec2 high;
  };
  struct Search;

  void build(std::size_t node);
  double squared_distance(Vec2 from, std::size_t node) const;
  void descend(std::size_t node, Search& search) const;

  Box box_;
  std::vector<Point> points_;
  /// The root is node 1, and the children of node k are 2k and 2k + 1.
  std::vector<Bounds> bounds_;
  std::size_t first_leaf_;
};

}  // namespace activedisks::structure
