#pragma once

// What mpirun and srun tell the processes that they start.

#include <optional>
#include <string>

namespace activedisks {

/// The whole number that a variable of the environment begins with, or zero.
int number_in_environment(const char* name);

/// Whether this process can join others through MPI.
bool has_launcher();

/// How many processes the launcher has started on this machine, counting this one.
int copies_on_this_machine();

/// If this is one of several processes that were started together: a name that they share, and that
/// a later launch will not have. It can be part of a file's name.
std::optional<std::string> launch_name();

}  // namespace activedisks
