#pragma once

// A measurement reports each error as it came out, and a caveat if that is not to be believed. The
// errors are withheld last, since a run may know better, and steers by them meanwhile.

#include <span>
#include <string>

#include "activedisks/report.hpp"

namespace activedisks {

/// Adds a caveat to a result, unless these consecutive samples of it can give its error.
void weigh_samples(Report& report, const std::string& key, std::span<const double> samples);

/// The results are means over states that differ, so their scatter is no error, and is withheld.
void mark_as_transient(Report& report);

/// Leaves each result with either an error or a caveat.
void withhold_errors(Report& report);

}  // namespace activedisks
