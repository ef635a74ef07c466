#include "scan/ranges.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "settings/run_file.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

constexpr double max_range_points = 1e5;

Settings range_fields(const toml::table& table) {
  static const std::vector<std::string> known{"from", "to", "points", "step", "spacing"};
  Settings fields{{"spacing", "linear"}};
  for (const auto& [key, value] : table) {
    fields[known[to_choice("a range's key", key.str(), known)]] = to_text(value);
  }
  if (!fields.contains("from") || !fields.contains("to") ||
      fields.contains("points") == fields.contains("step")) {
    throw InputError("a range needs `from`, `to`, and either `points` or `step`");
  }
  return fields;
}

std::vector<double> range_values(const toml::table& table) {
  const Settings fields = range_fields(table);
  const double from = to_number("from", fields.at("from"));
  double to = to_number("to", fields.at("to"));
  const bool logarithmic =
      to_choice("spacing", fields.at("spacing"), std::vector<std::string>{"linear", "log"}) == 1;
  if (logarithmic && (from <= 0 || to <= 0 || fields.contains("step"))) {
    throw InputError("a log range needs `points`, and ends above 0");
  }

  double points = 0;
  if (fields.contains("step")) {
    const double step = to_number("step", fields.at("step"));
    points = std::floor((to - from) / step + 1e-9) + 1;
    to = from + (points - 1) * step;
  } else {
    points = static_cast<double>(to_count("points", fields.at("points")));
  }
  if (!(points >= 1 && points <= max_range_points)) {
    throw InputError(fmt::format("a range must have from 1 to {:g} points", max_range_points));
  }

  std::vector<double> values(static_cast<std::size_t>(points));
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double along = static_cast<double>(i) / std::max(1.0, points - 1);
    values[i] = logarithmic ? from * std::pow(to / from, along) : from * (1 - along) + to * along;
  }
  return values;
}

/// Every combination of the values in the [[stage]] tables, as Settings holds it.
std::vector<std::string> stages_of_scan(const toml::array& tables) {
  std::vector<std::string> combinations{""};
  for (const toml::node& table : tables) {
    if (table.as_table()->empty()) throw InputError("a stage needs its length, as sweeps");
    const char* separator = &table == &tables.front() ? "" : ";";
    for (const auto& [name, node] : *table.as_table()) {
      const std::string key = key_for(name.str());
      check_key_of_stage_table(key);
      std::vector<std::string> extended;
      for (const std::string& before : combinations) {
        for (const std::string& value : values_of(find_setting(key), node))
          extended.push_back(fmt::format("{}{}{}={}", before, separator, key, value));
        if (extended.size() > max_range_points) throw InputError("the stages have too many values");
      }
      combinations = std::move(extended);
      separator = ",";
    }
  }
  return combinations;
}

}  // namespace

std::vector<std::string> values_of(const Setting& setting, const toml::node& node) {
  if (setting.type == Setting::Type::stages && node.is_array_of_tables())
    return stages_of_scan(*node.as_array());
  if (is_rows(setting, node)) return {rows_text(node)};
  std::vector<std::string> values;
  const toml::array* list = node.as_array();
  if (const toml::table* range = node.as_table()) {
    // Rounding gives a point the same name whether it comes from a range or from a list.
    for (const double value : range_values(*range)) {
      values.push_back(setting.type == Setting::Type::count ? fmt::format("{:.0f}", value)
                                                            : fmt::format("{:.10g}", value));
    }
  } else if (list != nullptr && !list->empty() && !setting.is_list()) {
    for (const toml::node& item : *list) {
      if (item.is_array()) throw InputError("a list cannot hold lists");
      values.push_back(to_text(item));
    }
  } else {
    values.push_back(to_text(node));
  }

  std::set<std::string> seen;
  for (const std::string& value : values) {
    if (!seen.insert(value).second) throw InputError(value + " occurs twice");
  }
  return values;
}

}  // namespace activedisks
