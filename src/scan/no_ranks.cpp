// Takes the place of ranks.cpp in a build without MPI. Processes that a launcher starts anyway
// still share out the points, through the locks on their folders.

#include "scan/workers.hpp"

namespace activedisks {

std::unique_ptr<Workers> join_workers() { return std::make_unique<Workers>(); }

}  // namespace activedisks
