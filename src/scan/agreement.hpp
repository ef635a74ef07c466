#pragma once

// Several runs' estimates of one result. Any of them may lack an error.

#include <span>
#include <string>

#include "activedisks/report.hpp"

namespace activedisks {

/// The mean, with the larger of two errors: the runs' own, and that from their scatter. If some
/// have none, it takes five that differ to give one.
Estimate combined(std::span<const Estimate> estimates);
/// The same with a weight for each. Unequal weights count as fewer runs: (Σ w)² / Σ w².
Estimate combined(std::span<const Estimate> estimates, std::span<const double> weights);

/// Whether a mean over `some` of the runs may stand for `all`.
inline bool are_most(std::size_t some, std::size_t all) { return 2 * some > all; }

/// Whether they scatter by plainly more than their errors.
bool disagree(std::span<const Estimate> estimates);

/// False for a result whose definition follows the data, such as a fit over the sizes seen so far.
bool is_comparable(const std::string& key);

}  // namespace activedisks
