#pragma once

// A comparison for states whose clusters change too slowly to be averaged over. Two engines make
// the same short run from each of many starts, so that what a start decides cancels between them.

#include "validation/checks.hpp"

namespace activedisks::validation {

/// Against the CPU engine, in the paper's cluster phase. Each engine makes about so many trials.
Checks check_twins(const Candidate& candidate, double tau, double trials);

}  // namespace activedisks::validation
