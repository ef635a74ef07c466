#include "run/config.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <limits>
#include <sstream>

#include "run/toml_file.hpp"
#include "run/values.hpp"

namespace activedisks {
namespace {

/// In a run file, "0,12" can only have a decimal comma. "1,000" could have either kind.
std::string with_decimal_point(std::string text) {
  const std::size_t comma = text.find(',');
  const bool ambiguous = text.size() - comma == 4 && !text.starts_with("0,");
  return comma == std::string::npos || ambiguous ? text : text.replace(comma, 1, ".");
}

std::string toml_string(const std::string& text) {
  std::ostringstream stream;
  stream << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return stream.str();
}

std::string toml_value(const Setting& setting, const std::string& text) {
  if (setting.is_list()) {
    std::vector<std::string> items = to_list(text);
    for (std::string& item : items) {
      if (setting.type == Setting::Type::names) item = toml_string(item);
    }
    return fmt::format("[{}]", fmt::join(items, ", "));
  }
  // TOML's integers are signed, and a seed need not be.
  const bool too_large = setting.type == Setting::Type::count &&
                         to_count(setting.key, text) > std::numeric_limits<std::int64_t>::max();
  return setting.type == Setting::Type::text || too_large ? toml_string(text) : text;
}

}  // namespace

std::string init_beside(const std::filesystem::path& file, const std::string& init) {
  const std::filesystem::path beside = file.parent_path() / init;
  return init != "random" && init != "lattice" && exists(beside) ? beside.string() : init;
}

Settings read_config(const std::filesystem::path& file) {
  Settings settings;
  const toml::table table = read_toml(file);
  for (const auto& [name, value] : table) {
    const std::string key = key_for(name.str());
    try {
      if (value.is_table()) throw InputError("a run file has no [sections]; remove [" + key + "]");
      const Setting& setting = find_setting(key);
      if (settings.contains(key)) throw InputError(key + " is given twice");
      if (value.is_array() && !setting.is_list()) {
        throw InputError(key + " takes one value; lists are for `activedisks scan`");
      }
      const std::string text = to_text(value);
      settings[key] = setting.type == Setting::Type::number ? with_decimal_point(text) : text;
      check_value(key, settings[key]);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", where(file, value), error.what()));
    }
  }
  if (settings.contains("init")) settings["init"] = init_beside(file, settings["init"]);
  return settings;
}

std::string config_text(const Settings& settings) {
  std::string text;
  for (const Setting& setting : run_settings()) {
    if (const auto found = settings.find(setting.key); found != settings.end()) {
      text += fmt::format("{} = {}\n", setting.key, toml_value(setting, found->second));
    }
  }
  return text;
}

}  // namespace activedisks
