#include "settings/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/parameter_table.hpp"
#include "settings/units.hpp"
#include "settings/values.hpp"

namespace activedisks {

std::string Setting::flag() const {
  std::string hyphenated = key;
  std::ranges::replace(hyphenated, '_', '-');
  return hyphenated;
}

const Setting& find_setting(const std::string& key, std::vector<std::string> other_keys) {
  std::vector<std::string> keys = std::move(other_keys);
  for (const Setting& setting : run_settings()) {
    if (setting.key == key) return setting;
    keys.push_back(setting.key);
  }
  throw InputError(fmt::format("unknown key '{}'{}", key, suggest(key, keys)));
}

std::vector<Settings> expand(const std::vector<Settings>& grid, const std::string& key,
                             const std::vector<std::string>& values) {
  std::vector<Settings> expanded;
  for (const Settings& settings : grid) {
    for (const std::string& value : values) expanded.emplace_back(settings)[key] = value;
  }
  return expanded;
}

std::string key_for(std::string_view typed) {
  const std::string key = to_key(typed);
  return key == "n" ? "disks" : key == "l" ? "box" : key == "stages" ? "stage" : key;
}

std::vector<std::string> extra_model_keys() {
  std::vector<std::string> keys;
  for (const Parameter& parameter : model_parameters()) {
    if (parameter.recorded == Parameter::Recorded::if_given) keys.push_back(parameter.key);
  }
  keys.emplace_back("obstacles");
  return keys;
}

double to_value(const Parameter& parameter, std::string_view name, std::string_view text) {
  if (!parameter.choices.empty())
    return static_cast<double>(to_choice(name, trimmed(text), parameter.choices));
  return parameter.members.whole ? static_cast<double>(to_count(name, text))
                                 : to_number(name, text);
}

std::vector<std::string> measure_keys() {
  std::vector<std::string> keys;
  for (const Setting& setting : run_settings()) {
    if (setting.group == "Measurement" && !counts_sweeps(setting.key)) keys.push_back(setting.key);
  }
  return keys;
}

bool counts_sweeps(const std::string& key) {
  return key == "warmup" || key == "max_warmup" || key == "sweeps" || key == "sample_every" ||
         key == "trajectory_every" || key == "series_every" || key == "origin_every";
}

std::string with_keys(std::string message) {
  message.insert(0, " ");
  // Backwards, so that --tau-b comes before --tau.
  std::for_each(run_settings().rbegin(), run_settings().rend(), [&](const Setting& setting) {
    replace_all(message, " --" + setting.flag(), " " + setting.key);
  });
  return message.substr(1);
}

RunOptions to_options(const Settings& settings) {
  RunOptions options;
  // The length of a stage may be in units of τ, so that is read first.
  std::vector<std::pair<std::string, std::string>> in_order(settings.begin(), settings.end());
  std::stable_partition(in_order.begin(), in_order.end(),
                        [](const auto& entry) { return entry.first != "stage"; });
  for (const auto& [key, text] : in_order) {
    const Setting& setting = find_setting(key);
    const std::string flag = "--" + setting.flag();
    require_text(flag, text);
    const std::string name = flag + (setting.range.empty() ? "" : " (" + setting.range + ")");
    if (!counts_sweeps(setting.key) || !mentions_tau(text)) {
      setting.read(options, name, text);
    } else if (settings.contains("tau")) {
      setting.read(options, name, in_sweeps(flag, text, to_number("--tau", settings.at("tau"))));
    } else {
      throw InputError(flag + " is in units of tau, which is not given");
    }
  }
  return options;
}

void check_value(const std::string& key, const std::string& text) {
  to_options({{key, text}, {"tau", "1"}});
}

Settings to_settings(const RunOptions& options) {
  Settings settings;
  for (const Setting& setting : run_settings()) {
    if (const auto text = setting.write(options)) settings[setting.key] = *text;
  }
  return settings;
}

}  // namespace activedisks
