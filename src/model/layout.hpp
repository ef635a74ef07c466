#pragma once

#include "activedisks/environment.hpp"

namespace activedisks {

/// About how far a disk must go to learn how the obstacles lie, in diameters. That is the extent of
/// the largest barrier, or the width of the largest open space if that is less. Obstacles that are
/// within a few diameters of each other make one barrier. It is zero without obstacles.
double layout_scale(const Environment& around, Box box);

}  // namespace activedisks
