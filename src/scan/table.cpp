#include "scan/table.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "activedisks/version.hpp"
#include "io/atomic_file.hpp"
#include "run/folder.hpp"
#include "scan/agreement.hpp"
#include "scan/pooled_folders.hpp"
#include "scan/replicas.hpp"
#include "settings/table.hpp"

namespace activedisks {
namespace {

struct Row : Replicas {
  std::vector<std::string> caveats{};
};

std::set<std::string> result_keys(const std::vector<Row>& rows) {
  std::set<std::string> keys;
  for (const Row& row : rows) keys.merge(row.keys());
  return keys;
}

Settings settings_of(const ScanPoint& point) {
  Settings settings = to_settings(point.options);
  settings["seed"] = std::to_string(point.scan_seed);
  if (!point.options.obstacle_file.empty()) settings["obstacles"] = point.options.obstacle_file;
  return settings;
}

/// What sets a point apart, such as "disks = 1000, phi = 0.8, tau = 0, eta = 0.5".
std::string place_of(const ScanPoint& point, const ScanPlan& plan, bool with_start) {
  Settings settings = settings_of(point);
  const RunOptions& options = point.options;
  // A file to start from may set these, though the scan does not vary them.
  std::string place =
      fmt::format("disks = {}, phi = {:.4g}, tau = {:g}", options.disks.value(),
                  options.packing_fraction.value(), options.persistence_time.value());
  for (const std::string& key : plan.varied) {
    if (key == "disks" || key == "phi" || key == "tau" || (key == "init" && !with_start)) continue;
    place += fmt::format(", {} = {}", key, settings[key]);
  }
  return place;
}

/// Gives the rows their caveats, and returns the warnings.
std::vector<std::string> compare(const ScanPlan& plan, std::vector<Row>& rows) {
  const std::set<std::string> keys = result_keys(rows);
  const auto keys_where = [&](const auto& holds) {
    std::vector<std::string> found;
    std::ranges::copy_if(keys, std::back_inserter(found), holds);
    return fmt::format("{}", fmt::join(found, ", "));
  };
  std::vector<std::string> warnings;
  const auto check = [&](const char* what, const std::string& place, const std::vector<Row*>& some,
                         const auto& estimates_of) {
    const std::string differing = keys_where(
        [&](const std::string& key) { return is_comparable(key) && disagree(estimates_of(key)); });
    if (differing.empty()) return;
    for (Row* row : some) row->caveats.push_back(fmt::format("{} differ in {}", what, differing));
    warnings.push_back(fmt::format("the {} differ by more than their errors: in {}, at {}", what,
                                   differing, place));
  };

  std::map<std::string, std::vector<Row*>> by_place;
  for (Row& row : rows) {
    check("replicas", place_of(*row.first, plan, true), {&row},
          [&](const std::string& key) { return row.estimates(key); });
    by_place[place_of(*row.first, plan, false)].push_back(&row);
    const std::string poor =
        keys_where([&](const std::string& key) { return row.fits_poorly(key); });
    if (!poor.empty()) row.caveats.push_back("a poor fit gives " + poor);
  }
  if (std::ranges::count(plan.varied, "init") == 0) return warnings;
  for (const auto& [place, starts] : by_place) {
    check("starts", place, starts, [&starts = starts](const std::string& key) {
      std::vector<Estimate> means;
      means.reserve(starts.size());
      for (const Row* row : starts) means.push_back(row->mean(key));
      std::erase_if(means, [](Estimate mean) { return std::isnan(mean.value); });
      return means;
    });
  }
  return warnings;
}

/// Warnings that many rows may share. Each gets one line, however large the scan is.
class SharedWarnings {
 public:
  void add(const std::string& warning, const std::string& example) {
    ++rows_.try_emplace(warning, 0, example).first->second.first;
  }

  void append_to(std::vector<std::string>& warnings) const {
    for (const auto& [warning, rows] : rows_) {
      const auto& [count, example] = rows;
      const std::string several = count > 1 ? fmt::format("in {} rows, such as ", count) : "";
      warnings.push_back(fmt::format("{}: {}at {}", warning, several, example));
    }
  }

 private:
  /// By warning: how many rows have it, and the first of them.
  std::map<std::string, std::pair<int, std::string>> rows_;
};

void note_left_out(const ScanPlan& plan, Row& row, SharedWarnings& warnings) {
  for (const std::string& key : row.keys()) {
    if (!row.may_be_biased(key)) continue;
    const std::string warning = "leaving out replicas could bias " + key;
    const std::string share =
        fmt::format("{} of {}", row.estimates(key).size(), row.finished.size());
    row.caveats.push_back(fmt::format("{}, which {} have", warning, share));
    warnings.add(warning,
                 fmt::format("{}, where {} have it. In another, {}",
                             place_of(*row.first, plan, true), share, row.why_missing(key)));
  }
}

/// Returns the groups that have a pooled folder.
std::set<std::string> pool_rows(const ScanPlan& plan, std::vector<Row>& rows,
                                const std::filesystem::path& out, SharedWarnings& warnings) {
  std::set<std::string> groups;
  for (Row& row : rows) {
    if (row.finished.empty()) continue;
    const std::string place = place_of(*row.first, plan, true);
    try {
      for (const std::string& caveat : write_pooled(row, row.caveats, out)) {
        row.caveats.push_back(caveat);
        warnings.add(caveat, place);
      }
      groups.insert(row.first->group);
    } catch (const std::exception& error) {
      // The table is worth having without the curves.
      warnings.add("the curves could not be pooled", fmt::format("{}: {}", place, error.what()));
    }
  }
  return groups;
}

std::string csv_field(const std::string& text) {
  if (text.find_first_of(",\"\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char c : text) quoted += c == '"' ? "\"\"" : std::string(1, c);
  return quoted + '"';
}

std::string csv_field(double number) {
  return std::isfinite(number) ? fmt::format("{}", number) : "";
}

std::string table_text(const ScanPlan& plan, const std::vector<Row>& rows) {
  std::vector<std::string> parameters{"disks", "phi", "tau", "eta", "delta0", "warmup", "sweeps"};
  for (const std::string& key : plan.varied) {
    if (std::ranges::count(parameters, key) == 0) parameters.push_back(key);
  }
  const std::set<std::string> results = result_keys(rows);

  std::string text = fmt::format("{},replicas,warnings,steady", fmt::join(parameters, ","));
  for (const std::string& key : results) text += fmt::format(",{0},{0}_error", key);
  text += ",group,caveats";
  // These come last, so that a script which counts columns finds the others where they were.
  for (const std::string& key : results) text += fmt::format(",{}_replicas", key);
  text += "\n";
  for (const Row& row : rows) {
    Settings settings = settings_of(*row.first);
    // A point that was run for longer is not cut back.
    if (!row.finished.empty()) {
      settings["warmup"] = std::to_string(row.lengths().warmup);
      settings["sweeps"] = std::to_string(row.lengths().measured);
    } else if (settings["warmup"] == automatic) {
      settings["warmup"] = "";
    }
    for (const std::string& key : parameters) text += csv_field(settings[key]) + ",";
    const auto warned = std::ranges::count(row.finished, true, &FinishedPoint::warned);
    text += fmt::format("{},{},{}", row.finished.size(), warned, csv_field(row.steady()));
    for (const std::string& key : results) {
      const Estimate estimate = row.mean(key);
      text += "," + csv_field(estimate.value) + "," + csv_field(estimate.error);
    }
    text += fmt::format(",{},{}", row.first->group,
                        csv_field(fmt::format("{}", fmt::join(row.caveats, "; "))));
    for (const std::string& key : results) text += fmt::format(",{}", row.estimates(key).size());
    text += "\n";
  }
  return text;
}

}  // namespace

bool is_finished(const ScanPoint& point, const std::filesystem::path& out) {
  return read_finished(point, out).has_value();
}

std::vector<std::string> write_scan_table(const ScanPlan& plan, const std::filesystem::path& out) {
  // Shards take turns, so the last to write has seen every point that any of them finished.
  const ResultFolder folder(out, ResultFolder::IfInUse::wait);
  std::vector<Row> rows;
  nlohmann::ordered_json points = nlohmann::ordered_json::array();
  for (const ScanPoint& point : plan.points) {
    if (rows.empty() || rows.back().first->group != point.group) rows.push_back({{&point, {}}});
    std::optional<FinishedPoint> finished = read_finished(point, out);
    points.push_back(
        {{"folder", point.name}, {"group", point.group}, {"finished", finished.has_value()}});
    if (finished) rows.back().finished.push_back(std::move(*finished));
  }
  std::vector<std::string> warnings = compare(plan, rows);
  SharedWarnings shared;
  for (Row& row : rows) note_left_out(plan, row, shared);
  const std::set<std::string> pooled = pool_rows(plan, rows, out, shared);
  shared.append_to(warnings);
  const nlohmann::ordered_json index{{"format_version", 1},   {"version", version()},
                                     {"varied", plan.varied}, {"points", points},
                                     {"pooled", pooled},      {"warnings", warnings}};
  write_atomically(folder / "scan.csv",
                   [&](std::ostream& stream) { stream << table_text(plan, rows); });
  write_atomically(folder / file_names::scan_index, [&](std::ostream& stream) {
    stream << index.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) << '\n';
  });
  remove_pooled_except(pooled, out);
  return warnings;
}

}  // namespace activedisks
