#pragma once

#include <optional>

#include "activedisks/errors.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks {

/// Sets the share and the diameter of B from the snapshot, if it has two species or two sizes.
/// Returns its disks with B last, if they must be moved. Throws InputError for sizes that the model
/// does not have.
std::optional<Snapshot> adopt_species(const Snapshot& snapshot, Parameters& parameters,
                                      const Notify& note);

}  // namespace activedisks
