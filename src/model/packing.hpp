#pragma once

#include "activedisks/state.hpp"
#include "model/random.hpp"

namespace activedisks {

/// How the covered area is shared along the long side: `disks` of it in the middle `length`.
struct Slab {
  double disks = 1;
  double length = 1;
};

/// Places the disks in disorder, at densities up to near jamming. Returns false if they jam.
bool pack(State& state, Dice dice, Slab slab = {});

}  // namespace activedisks
