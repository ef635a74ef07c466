#pragma once

// The folder `pooled` of a scan. It has a folder for each row of the table, which reads like that
// of a run: the curves, and a summary, pooled.json, that is written last and vouches for them.

#include <filesystem>
#include <set>
#include <string>
#include <vector>

#include "scan/replicas.hpp"

namespace activedisks {

/// Brings the folder of these replicas up to date, which costs little if they have not changed.
/// At least one has finished, and the caller holds the lock of the scan's folder `out`.
/// `caveats` are those of the row so far. Returns any more that the curves call for.
std::vector<std::string> write_pooled(const Replicas& replicas,
                                      const std::vector<std::string>& caveats,
                                      const std::filesystem::path& out);

/// Removes what was pooled for any other group. Files that the user has put there stay.
void remove_pooled_except(const std::set<std::string>& groups, const std::filesystem::path& out);

}  // namespace activedisks
