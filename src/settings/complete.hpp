#pragma once

// From the options that were given to those that a run needs.

#include "activedisks/errors.hpp"
#include "activedisks/options.hpp"
#include "model/parameter_table.hpp"

namespace activedisks {

/// Fills in the defaults, and throws InputError if anything is missing or out of range.
RunOptions complete(RunOptions options);

/// The box stands in for N or for φ, and then follows from the two as in any other run.
void fill_box(RunOptions& options, const Notify& note);

/// For the options that do nothing without another.
void warn_of_idle_options(const Parameters& model, const Notify& note);

}  // namespace activedisks
