#include "run/output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "activedisks/version.hpp"
#include "io/atomic_file.hpp"
#include "settings/stages.hpp"
#include "settings/table.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

using Json = nlohmann::ordered_json;

constexpr int summary_version = 1;

void write_table(const std::filesystem::path& file, const Table& table) {
  write_atomically(file, [&](std::ostream& stream) {
    stream << fmt::format("{}\n", fmt::join(table.columns, ","));
    for (const std::vector<double>& row : table.rows) {
      for (std::size_t i = 0; i < row.size(); ++i) {
        if (i > 0) stream << ',';
        if (std::isfinite(row[i])) stream << fmt::format("{}", row[i]);
      }
      stream << '\n';
    }
  });
}

Json typed(Setting::Type type, const std::string& text) {
  if (type == Setting::Type::count)
    return text == automatic ? Json(text) : Json(to_count("", text));
  if (type == Setting::Type::number) return to_number("", text);
  if (type == Setting::Type::flag) return to_flag("", text);
  if (type == Setting::Type::text) return text;
  Json list = Json::array();
  if (type == Setting::Type::stages) {
    for (const Stage& stage : to_stages(text, {})) {
      Json& entries = list.emplace_back();
      for (const auto& [key, value] : entries_of(stage))
        entries[key] = typed(find_setting(key).type, value);
    }
    return list;
  }
  if (type == Setting::Type::rows) {
    if (text == "none") return list;
    for (const std::string& row : to_list(text, ';'))
      list.push_back(typed(Setting::Type::numbers, row));
    return list;
  }
  for (const std::string& item : to_list(text)) {
    list.push_back(
        typed(type == Setting::Type::numbers ? Setting::Type::number : Setting::Type::text, item));
  }
  return list;
}

Json parameters_json(const RunOptions& options) {
  Json json = Json::object();
  for (const Setting& setting : run_settings()) {
    if (const auto text = setting.write(options)) json[setting.key] = typed(setting.type, *text);
  }
  return json;
}

Json box_json(Box box) { return box.is_square() ? Json(box.x) : Json{box.x, box.y}; }

Json reading_json(const Reading& reading) {
  const auto or_null = [](const std::string& text) { return text.empty() ? Json() : Json(text); };
  Json columns = Json::object();
  for (const auto& [meaning, column] : reading.columns) columns[meaning] = column;
  return {{"format", reading.format},
          {"files", reading.files},
          {"frames", reading.frames},
          {"fewest_disks", reading.fewest_disks},
          {"most_disks", reading.most_disks},
          {"box", box_json(reading.box)},
          {"box_from", or_null(reading.box_from)},
          {"periodic", reading.periodic.name()},
          {"diameter", reading.diameter},
          {"diameter_from", or_null(reading.diameter_from)},
          {"phi", reading.packing_fraction},
          {"columns", columns},
          {"ignored_columns", reading.ignored_columns},
          {"time_from", or_null(reading.time_from)},
          {"time_unit", reading.is_foreign ? "steps" : "sweeps"},
          {"unwrapping_from", or_null(reading.unwrapping_from)}};
}

/// NaN comes out as null.
void write_report(const ResultFolder& folder, const Json& head, const Report& report,
                  const char* summary_name = file_names::summary) {
  Json tables = Json::array();
  for (const auto& [name, table] : report.tables) {
    if (!known_tables().contains(name)) throw std::logic_error("no measurement describes " + name);
    write_table(folder / (name + ".csv"), table);
    tables.push_back(name);
  }

  Json json{{"format_version", summary_version}, {"version", version()}};
  json.update(head);
  if (report.reading) json["reading"] = reading_json(*report.reading);
  for (const auto& [key, result] : report.results) {
    json["results"][key] =
        result ? Json{{"value", result->value}, {"error", result->error}} : Json();
  }
  json["tables"] = tables;
  json["details"] = report.details;
  json["missing"] = report.missing;
  json["caveats"] = Json::object();
  for (const auto& [key, caveat] : report.caveats)
    json["caveats"][key] = {{"kind", to_string(caveat.kind)}, {"reason", caveat.reason}};
  json["warnings"] = report.warnings;
  write_atomically(folder / summary_name, [&](std::ostream& stream) {
    stream << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
  });
}

}  // namespace

const char* version() { return ACTIVEDISKS_VERSION; }

std::vector<std::string> known_faults(const std::string& summary_text) {
  const Json summary = Json::parse(summary_text, nullptr, false);
  const Json::json_pointer wrapping("/results/wrapping_probability/value");
  if (summary.contains(wrapping) && summary[wrapping] > 0 &&
      summary.value("version", Json()) == "0.1.0" &&
      summary["results"].contains("spanning_fraction")) {
    return {"spanning is too low: release 0.1 did not count the clusters that wrap"};
  }
  return {};
}

std::string json_text(const Reading& reading) {
  return reading_json(reading).dump(-1, ' ', false, Json::error_handler_t::replace);
}

void write_results(const ResultFolder& folder, const RunSummary& summary) {
  const Json head{
      {"parameters", parameters_json(summary.options)},
      {"box", box_json({summary.box, summary.box_y})},
      {"box_x", summary.box},
      {"box_y", summary.box_y},
      {"engine",
       {{"name", to_string(summary.engine.kind)},
        {"hardware", summary.engine.hardware},
        {"reason", summary.engine.reason}}},
      {"complete", summary.complete},
      {"sweep", summary.sweep},
      {"warmup_sweeps", summary.warmup_sweeps},
      {"steady", summary.steady},
      {"evidence", summary.evidence},
      {"state_hash", fmt::format("{:016x}", summary.state_hash)},
      {"trials", summary.counters.trials},
      {"moves_beyond_margin", summary.counters.beyond_margin},
      {"trials_per_second", static_cast<double>(summary.counters.trials) / summary.engine_seconds}};
  write_report(folder, head, summary.report);
}

void write_results(const ResultFolder& folder, const char* summary_name, const std::string& head,
                   const Report& report) {
  write_report(folder, Json::parse(head), report, summary_name);
}

void write_results(const ResultFolder& folder, const AnalyzeOptions& options,
                   const AnalyzedFrames& analyzed, const Report& report) {
  Json parameters{{"source", options.source.string()},
                  {"disks", analyzed.disks},
                  {"phi", analyzed.packing_fraction},
                  {"skip", options.skip}};
  const Json all = parameters_json({.measure = options.measure});
  for (const std::string& key : measure_keys()) {
    if (all.contains(key)) parameters[key] = all[key];
  }
  if (options.persistence_time) parameters["tau"] = *options.persistence_time;
  write_report(folder,
               {{"parameters", parameters},
                {"box", box_json(analyzed.box)},
                {"box_x", analyzed.box.x},
                {"box_y", analyzed.box.y},
                {"frames", analyzed.frames}},
               report);
}

}  // namespace activedisks
