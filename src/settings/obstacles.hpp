#pragma once

// The value of `obstacles` is a file, `none`, or the rows themselves: numbers with commas between
// them, and semicolons between the rows. A run records the rows, so it never needs the file again.

#include <string>

#include "activedisks/errors.hpp"
#include "activedisks/options.hpp"

namespace activedisks {

bool names_obstacle_file(const std::string& text);

/// Sets the obstacles, and the name of their file. Throws InputError.
void read_obstacle_setting(RunOptions& options, const std::string& text);

/// The rows, with the digits that give back the same numbers.
std::string obstacles_text(const Obstacles& obstacles);

/// They may be in the wrong unit, or meant for a box that is centred on the origin.
void warn_of_stray_obstacles(const System& system, const Notify& note);

}  // namespace activedisks
