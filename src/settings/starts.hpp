#pragma once

// What `init` names: a start that the program makes, or a file.

#include <string>
#include <string_view>

#include "activedisks/state.hpp"

namespace activedisks {

struct NamedStart {
  std::string_view name;
  void (*check)(const Parameters&);
  State (*make)(const Parameters&);
  /// What the user should know of it, if anything.
  std::string (*remark)(const Parameters&) = nullptr;
};

/// Null if there is none of exactly this name.
const NamedStart* start_called(std::string_view name);

/// The name of the start that an empty `init` stands for.
std::string default_start(const Parameters& model);

/// A start's name may be in any case, unless a file has that very name.
bool starts_from_file(const std::string& init);

}  // namespace activedisks
