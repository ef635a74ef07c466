#include "settings/run_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "io/atomic_file.hpp"
#include "settings/complete.hpp"
#include "settings/obstacles.hpp"
#include "settings/selection.hpp"
#include "settings/stages.hpp"
#include "settings/starts.hpp"
#include "settings/toml_file.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

/// In a run file, "0,12" can only have a decimal comma. "1,000" could have either kind.
std::string with_decimal_point(std::string text) {
  const std::size_t comma = text.find(',');
  const bool ambiguous = text.size() - comma == 4 && !text.starts_with("0,");
  return comma == std::string::npos || ambiguous ? text : text.replace(comma, 1, ".");
}

std::string toml_value(const Setting& setting, const std::string& text) {
  if (setting.type == Setting::Type::rows) {
    if (text == "none") return toml_string(text);
    std::string rows = "[\n";
    for (const std::string& row : to_list(text, ';'))
      rows += fmt::format("  [{}],\n", fmt::join(to_list(row), ", "));
    return rows + "]";
  }
  if (setting.is_list()) {
    std::vector<std::string> items = to_list(text);
    for (std::string& item : items) {
      if (setting.type == Setting::Type::names) item = toml_string(item);
    }
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  if (setting.type == Setting::Type::text || text == automatic) return toml_string(text);
  // TOML's integers are signed, and a seed need not be.
  const bool too_large = setting.type == Setting::Type::count &&
                         to_count(setting.key, text) > std::numeric_limits<std::int64_t>::max();
  return too_large ? toml_string(text) : text;
}

std::string config_text(const Settings& settings, std::string_view prefix = "") {
  std::string text;
  std::string tables;
  for (const Setting& setting : run_settings()) {
    const auto found = settings.find(setting.key);
    if (found == settings.end()) continue;
    if (setting.type != Setting::Type::stages) {
      text += fmt::format("{}{} = {}\n", prefix, setting.key, toml_value(setting, found->second));
      continue;
    }
    for (const Stage& stage : to_stages(found->second, {})) {
      tables += "\n[[stage]]\n";
      for (const auto& [key, value] : entries_of(stage))
        tables += fmt::format("{} = {}\n", key, toml_value(find_setting(key), value));
    }
  }
  return text + tables;
}

/// From the [[stage]] tables, as Settings holds it.
std::string stages_in(const toml::array& tables) {
  std::vector<std::string> stages;
  for (const toml::node& table : tables) {
    std::vector<std::string> entries;
    for (const auto& [name, value] : *table.as_table()) {
      check_key_of_stage_table(key_for(name.str()));
      if (value.is_array())
        throw InputError(std::string(name.str()) +
                         " takes one value; lists are for `activedisks scan`");
      entries.push_back(fmt::format("{}={}", name.str(), with_decimal_point(to_text(value))));
    }
    if (entries.empty()) throw InputError("a stage needs its length, as sweeps");
    stages.push_back(fmt::format("{}", fmt::join(entries, ",")));
  }
  return fmt::format("{}", fmt::join(stages, ";"));
}

/// Defaults that follow from other options are left out, so that they follow an override too.
Settings settings_to_repeat(const RunOptions& options) {
  RunOptions unset = options;
  unset.measure.names.clear();
  unset.measure.contact_gap.reset();
  unset.stopping.until.clear();
  const Settings defaults = to_settings(complete(unset));
  Settings settings = to_settings(options);
  // A later release may mean more by `all`.
  if (std::ranges::count(options.measure.names, "all") > 0)
    settings["measure"] = fmt::format("{}", fmt::join(names_in(select_measurements(options)), ","));
  for (const char* key : {"measure", "contact_gap", "until"}) {
    if (settings.contains(key) && settings.at(key) == defaults.at(key)) settings.erase(key);
  }
  return settings;
}

void write_text(const std::filesystem::path& file, const RunOptions& options,
                const std::string& text) {
  write_atomically(file, [&](std::ostream& stream) {
    stream << "# To repeat this run: activedisks run run.toml --out DIR\n";
    for (const Observable& observable : options.measure.observables)
      stream << "# The program that made it also gave the observable " << observable.name << ".\n";
    stream << text;
  });
}

/// Releases 0.1 and 0.2 began a run.toml so, and wrote `all` in it as it was typed.
void keep_meaning_of_all(const std::filesystem::path& file, std::string& measure) {
  std::string first_line;
  if (is_regular_file(file)) std::getline(std::ifstream(file), first_line);
  if (!first_line.starts_with("# Repeat this run with: activedisks run")) return;
  std::vector<std::string> names = to_list(measure);
  std::ranges::replace(names, "all", all_of_early_releases);
  measure = fmt::format("{}", fmt::join(names, ","));
}

}  // namespace

void check_key_of_stage_table(const std::string& key) {
  try {
    check_stage_key(key);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}; the run's own keys go above the first [[stage]]", error.what()));
  }
}

std::string beside(const std::filesystem::path& file, const std::string& key,
                   const std::string& value) {
  const bool is_path = (key == "init" && start_called(value) == nullptr) ||
                       (key == "obstacles" && names_obstacle_file(value));
  const std::filesystem::path near = file.parent_path() / value;
  std::error_code ignored;
  return is_path && !value.empty() && exists(near, ignored) ? near.string() : value;
}

bool is_rows(const Setting& setting, const toml::node& value) {
  const toml::array* list = value.as_array();
  return setting.type == Setting::Type::rows && list != nullptr && !list->empty() &&
         !list->front().is_string();
}

std::string rows_text(const toml::node& value) {
  const toml::array& rows = *value.as_array();
  if (!rows.front().is_array()) return to_text(value);
  std::string text;
  for (const toml::node& row : rows) text += (text.empty() ? "" : ";") + to_text(row);
  return text;
}

Settings read_config(const std::filesystem::path& file) {
  Settings settings;
  const toml::table table = read_toml(file);
  for (const auto& [name, value] : table) {
    const std::string key = key_for(name.str());
    try {
      if (value.is_table() && key == "stage") throw InputError("write [[stage]], in two brackets");
      if (value.is_table()) throw InputError("a run file has no [sections]; remove [" + key + "]");
      const Setting& setting = find_setting(key);
      if (settings.contains(key)) throw InputError(key + " is given twice");
      const bool staged = setting.type == Setting::Type::stages && value.is_array_of_tables();
      if (value.is_array() && !setting.is_list() && !staged && !is_rows(setting, value)) {
        throw InputError(key + " takes one value; lists are for `activedisks scan`");
      }
      const std::string text = staged                    ? stages_in(*value.as_array())
                               : is_rows(setting, value) ? rows_text(value)
                                                         : to_text(value);
      settings[key] = beside(
          file, key, setting.type == Setting::Type::number ? with_decimal_point(text) : text);
      check_value(key, settings[key]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", where(file, value), error.what()));
    }
  }
  if (settings.contains("measure")) keep_meaning_of_all(file, settings["measure"]);
  return settings;
}

void write_config(const std::filesystem::path& file, const RunOptions& options) {
  write_text(file, options, config_text(settings_to_repeat(options)));
}

void write_config(const std::filesystem::path& file, const RunOptions& given, Lengths chosen) {
  RunOptions fixed = given;
  fixed.warmup = chosen.warmup;
  fixed.sweeps = chosen.measured;
  fixed.stopping = {};
  const Settings settings = settings_to_repeat(complete(fixed));

  Settings asked = settings_to_repeat(given);
  std::erase_if(asked, [&](const auto& entry) { return std::ranges::count(settings, entry) > 0; });
  write_text(file, given,
             config_text(settings) + "\n# The run chose these lengths itself. It was given:\n" +
                 config_text(asked, "# "));
}

}  // namespace activedisks
