#pragma once

#include "activedisks/state.hpp"

namespace activedisks {

/// Moves the disks down the energy of their overlaps, with each other and with any solids,
/// until none is left. Returns false if they jam.
bool relax_overlaps(State& state);

}  // namespace activedisks
