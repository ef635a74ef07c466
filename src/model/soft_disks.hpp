#pragma once

#include "activedisks/state.hpp"

namespace activedisks {

/// Moves the disks down the energy of their overlaps until none is left. Returns false if they jam.
bool relax_overlaps(State& state);

}  // namespace activedisks
