#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "activedisks/files.hpp"
#include "settings/table.hpp"

namespace activedisks::cli {

struct Flag {
  std::string name;
  /// Empty for a switch.
  std::string placeholder;
  std::string help;
  std::string group;
};

/// What a command accepts.
struct Syntax {
  std::string command;
  std::string description;
  /// Such as "DIR". One in square brackets may be left out, and one with "..." repeated.
  std::vector<std::string> operands;
  /// The flags that the usage line shows.
  std::string synopsis;
  std::vector<Flag> flags;

  /// Adds options of a run, by their keys.
  Syntax& with_settings(const std::vector<std::string>& keys);
  /// Adds the options that describe another program's file.
  Syntax& with_reading();
};

struct Arguments {
  std::vector<std::string> operands;
  /// By TOML key. A switch that was given is "true".
  Settings values;

  /// Removes a value and returns it.
  std::optional<std::string> take(const std::string& key);
  std::string take_required(const std::string& key);
  std::optional<double> take_number(const std::string& key);
  std::optional<std::uint64_t> take_count(const std::string& key);
  bool take_switch(const std::string& key);
  /// Takes the options that `with_reading` adds.
  ReadOptions take_reading(Notify warn);
  /// Takes --overwrite, and throws InputError if the file exists without it.
  void guard_file(const std::filesystem::path& file);
};

/// Empty if the user asked for the help, which has then been printed. Throws InputError.
std::optional<Arguments> parse(const Syntax& syntax, std::span<const std::string> words);

}  // namespace activedisks::cli
