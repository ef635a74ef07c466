#pragma once

// The one table of a run's options. The flags, the TOML keys, the help, run.toml and the parameters
// in summary.json and in checkpoints all come from it.

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/options.hpp"
#include "model/parameter_table.hpp"

namespace activedisks {

/// Options as text, by TOML key. A list is separated by commas.
using Settings = std::map<std::string, std::string>;

/// What stands for a count that the run is to decide.
inline constexpr std::string_view automatic = "auto";

struct Setting {
  enum class Type { count, number, text, flag, numbers, names, stages, rows };

  std::string key;
  Type type;
  /// The group, the placeholder and the description in the help.
  std::string group;
  std::string placeholder;
  std::string help;
  /// The valid values, for the error when the text is no number at all.
  std::string range;
  std::function<void(RunOptions&, const std::string& name, const std::string& text)> read;
  /// Empty for an option that is unset, or that says how to run and not what.
  std::function<std::optional<std::string>(const RunOptions&)> write;

  /// The key with hyphens.
  std::string flag() const;
  bool is_list() const { return type == Type::numbers || type == Type::names; }
};

const std::vector<Setting>& run_settings();
/// Throws InputError, with the nearest of the valid keys and `other_keys`, if there is none.
const Setting& find_setting(const std::string& key, std::vector<std::string> other_keys = {});

/// Each of `grid` once for every value of a key.
std::vector<Settings> expand(const std::vector<Settings>& grid, const std::string& key,
                             const std::vector<std::string>& values);

/// The key that a user means by this one: in any case, with hyphens, or as N, L or stages.
std::string key_for(std::string_view typed);

/// The options of the model beyond the paper's. A run records only those that it was given.
std::vector<std::string> extra_model_keys();

/// A number, or the place of a word among the parameter's choices. `name` is for the error.
double to_value(const Parameter& parameter, std::string_view name, std::string_view text);

/// Those of MeasureOptions, which `analyze` takes too.
std::vector<std::string> measure_keys();

/// Which GPU to use, and how. None of them changes a result.
inline std::vector<std::string> gpu_keys() {
  return {"device", "graphs", "graph_sweeps", "tile", "crowded_first"};
}

/// Those that may be given in units of τ.
bool counts_sweeps(const std::string& key);

/// A message with its flags rewritten as keys, for a scan file or for Python.
std::string with_keys(std::string message);

/// Reads the values. Their ranges are checked when the run starts.
RunOptions to_options(const Settings& settings);
/// Reads one value of a file, whatever τ may turn out to be.
void check_value(const std::string& key, const std::string& text);
/// The settings that repeat a run, on any machine.
Settings to_settings(const RunOptions& options);

}  // namespace activedisks
