#include "scan/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "activedisks/version.hpp"
#include "io/atomic_file.hpp"
#include "run/folder.hpp"
#include "settings/lengths.hpp"
#include "settings/table.hpp"

namespace activedisks {
namespace {

using Json = nlohmann::ordered_json;

std::optional<Json> finished_summary(const ScanPoint& point, const std::filesystem::path& out) {
  try {
    Json summary = Json::parse(std::ifstream(out / point.name / file_names::summary));
    RunOptions made = point.options;
    made.sweeps.reset();
    if (const Json& given = summary.at("parameters");
        given.contains("sweeps") || !made.stopping.precision)
      made.sweeps = given.at("sweeps").get<std::uint64_t>();
    if (summary.at("complete") == true && measuring_cap(made) >= measuring_cap(point.options))
      return summary;
  } catch (const Json::exception&) {
    // A summary that is missing or damaged is made again from the point's checkpoint.
  }
  return std::nullopt;
}

bool has_warnings(const Json& summary) {
  // Release 0.1 left wrapping clusters out of spanning.
  const Json& results = summary.at("results");
  const Json wrapping = results.value("wrapping_probability", Json());
  const bool spans_wrongly = summary.value("version", "") == "0.1.0" &&
                             results.contains("spanning_fraction") && wrapping.is_object() &&
                             wrapping["value"] != 0;
  return spans_wrongly || !summary.at("warnings").empty();
}

/// The points that differ only in their seed.
struct Replicas {
  const ScanPoint* first;
  std::vector<Json> summaries;

  /// Their mean warm-up and measured sweeps. There must be some.
  Lengths lengths() const {
    Lengths sum{};
    for (const Json& summary : summaries) {
      const std::uint64_t warmup = summary.value("warmup_sweeps", first->options.warmup);
      sum.warmup += warmup;
      sum.measured += summary.value("sweep", warmup) - warmup;
    }
    return {sum.warmup / summaries.size(), sum.measured / summaries.size()};
  }

  /// How many are steady. Summaries of release 0.1 do not say.
  double steady() const {
    double count = 0;
    for (const Json& summary : summaries)
      count += summary.contains("steady") ? summary["steady"] == true : NAN;
    return count;
  }

  /// The mean, with the larger of two errors: the runs' own, and that from their scatter. Empty
  /// unless every replica has the result, since those that do may not be typical.
  std::optional<Estimate> combined(const std::string& key) const {
    const auto count = static_cast<double>(summaries.size());
    std::vector<double> values;
    double mean = 0;
    double own = 0;
    for (const Json& summary : summaries) {
      const Json result = summary.at("results").value(key, Json());
      if (result.is_null() || result["value"].is_null()) return std::nullopt;
      mean += values.emplace_back(result["value"]) / count;
      own += std::pow(result["error"].is_null() ? NAN : result["error"].get<double>() / count, 2);
    }
    double scatter = 0;
    for (const double value : values) scatter += std::pow(value - mean, 2);
    if (values.empty()) return std::nullopt;
    return Estimate{mean, std::sqrt(std::fmax(own, scatter / (count * (count - 1))))};
  }
};

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted += c == '"' ? "\"\"" : std::string(1, c);
  return quoted + '"';
}

std::string csv_field(double number) {
  return std::isfinite(number) ? fmt::format("{}", number) : "";
}

std::string table_text(const ScanPlan& plan, const std::vector<Replicas>& rows) {
  std::vector<std::string> parameters{"disks", "phi", "tau", "eta", "delta0", "warmup", "sweeps"};
  for (const std::string& key : plan.varied) {
    if (std::ranges::count(parameters, key) == 0) parameters.push_back(key);
  }
  std::set<std::string> results;
  for (const Replicas& row : rows) {
    for (const Json& summary : row.summaries) {
      for (const auto& item : summary.at("results").items()) results.insert(item.key());
    }
  }

  std::string text = fmt::format("{},replicas,warnings,steady", fmt::join(parameters, ","));
  for (const std::string& key : results) text += fmt::format(",{0},{0}_error", key);
  text += ",group\n";
  for (const Replicas& row : rows) {
    Settings settings = to_settings(row.first->options);
    settings["seed"] = std::to_string(row.first->scan_seed);
    // A point that was run for longer is not cut back.
    if (!row.summaries.empty()) {
      settings["warmup"] = std::to_string(row.lengths().warmup);
      settings["sweeps"] = std::to_string(row.lengths().measured);
    } else if (settings["warmup"] == automatic) {
      settings["warmup"] = "";
    }
    for (const std::string& key : parameters) text += csv_field(settings[key]) + ",";
    const auto warned = std::ranges::count_if(row.summaries, has_warnings);
    text += fmt::format("{},{},{}", row.summaries.size(), warned, csv_field(row.steady()));
    for (const std::string& key : results) {
      const Estimate estimate = row.combined(key).value_or(Estimate{NAN, NAN});
      text += "," + csv_field(estimate.value) + "," + csv_field(estimate.error);
    }
    text += "," + row.first->group + "\n";
  }
  return text;
}

}  // namespace

bool is_finished(const ScanPoint& point, const std::filesystem::path& out) {
  return finished_summary(point, out).has_value();
}

void write_scan_table(const ScanPlan& plan, const std::filesystem::path& out) {
  // Shards take turns, so the last to write has seen every point that any of them finished.
  const ResultFolder folder(out, ResultFolder::IfInUse::wait);
  std::vector<Replicas> rows;
  Json points = Json::array();
  for (const ScanPoint& point : plan.points) {
    if (rows.empty() || rows.back().first->group != point.group) rows.push_back({&point, {}});
    std::optional<Json> summary = finished_summary(point, out);
    points.push_back(
        {{"folder", point.name}, {"group", point.group}, {"finished", summary.has_value()}});
    if (summary) rows.back().summaries.push_back(std::move(*summary));
  }
  const Json index{
      {"format_version", 1}, {"version", version()}, {"varied", plan.varied}, {"points", points}};
  write_atomically(folder / "scan.csv",
                   [&](std::ostream& stream) { stream << table_text(plan, rows); });
  write_atomically(folder / file_names::scan_index,
                   [&](std::ostream& stream) { stream << index.dump(2) << '\n'; });
}

}  // namespace activedisks
