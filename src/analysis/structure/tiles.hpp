#pragma once

#include <vector>

#include "analysis/structure/sorted_disks.hpp"

namespace activedisks::structure {

/// Equal rectangles laid over the box. Only whole ones count, but there is always one.
struct Tiles {
  /// How many fit along each side, which need not be a whole number.
  Vec2 fitting;
  /// How far the disks are moved round the box first. Each part is less than the side.
  Vec2 shift{};

  enum class Weight { one, squared_diameter };

  double count() const;
  /// For each tile that holds a centre: the sum of the weights of its disks.
  std::vector<double> contents(const SortedDisks& disks, Weight weight) const;
};

}  // namespace activedisks::structure
