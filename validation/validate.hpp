#pragma once

#include <functional>

#include "validation/checks.hpp"

namespace activedisks::validation {

struct Scope {
  /// It takes over ten times as long, for error bars about a quarter the size.
  bool full = false;
  /// It leaves out the statistics.
  bool only_bits = false;
};

/// Checks every engine, and passes on each check as it is made. `machine` picks the GPU and the
/// threads.
void validate(Scope scope, const EngineOptions& machine,
              const std::function<void(const Check&)>& report);

}  // namespace activedisks::validation
