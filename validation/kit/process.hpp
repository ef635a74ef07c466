#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace activedisks::kit {

using Environment = std::map<std::string, std::string>;

struct Process {
  /// The first is the program's path.
  std::vector<std::string> words;
  /// Beyond the variables that this process has.
  Environment environment;
  /// Both of its streams are appended to this.
  std::filesystem::path log;

  /// Returns its status as a shell would. If `give_up` says so first, it is killed with all that it
  /// has started, and there is none.
  std::optional<int> run(const std::function<bool()>& give_up) const;
};

/// On PATH, or where CUDA's toolkit usually is.
std::optional<std::filesystem::path> find_program(const std::string& name);

}  // namespace activedisks::kit
