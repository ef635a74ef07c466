#pragma once

#include <functional>

#include "activedisks/state.hpp"
#include "model/random.hpp"

namespace activedisks {

/// The system that `parameters` describe, which it validates.
System make_system(const Parameters& parameters);

/// These throw InputError, without placing any disk, if φ is beyond the start's reach.
void check_random_start(const Parameters& parameters);
void check_compressed_start(const Parameters& parameters);
void check_lattice_start(const Parameters& parameters);
void check_slab_start(const Parameters& parameters);

/// Every id, with the two species in random turns and each in its own order.
std::vector<std::uint32_t> mingled_ids(const System& system, Dice dice);

/// A state with its step vectors drawn and its disks not yet placed.
State blank_state(const System& system);

/// Has `place` put the disks in a blank state. A small dense system can jam, so if it returns false
/// it gets other dice. Throws InputError if the disks jam every time.
State first_that_fits(const System& system, const std::function<bool(State&, Dice)>& place);

}  // namespace activedisks
