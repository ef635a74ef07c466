#pragma once

#include "activedisks/errors.hpp"
#include "activedisks/reading.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks {

/// Warns, with the remedy, if a frame from a file looks misread: too dense, too sparse, or
/// overlapping.
void warn_if_implausible(const Snapshot& frame, const Reading& reading, const Notify& warn);

}  // namespace activedisks
