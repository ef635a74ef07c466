#include "scan/pooled_folders.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <map>
#include <nlohmann/json.hpp>

#include "activedisks/version.hpp"
#include "analysis/catalog.hpp"
#include "run/folder.hpp"
#include "run/output.hpp"
#include "scan/pooling.hpp"
#include "scan/read_table.hpp"

namespace activedisks {
namespace {

using Summary = nlohmann::ordered_json;

constexpr const char* pooled_folder_name = "pooled";
/// Not summary.json, or a script that searches a scan for its runs would count each row as one
/// more.
constexpr const char* pooled_summary_name = "pooled.json";

/// Discarded if it is missing or damaged.
Summary read_summary(const std::filesystem::path& file) {
  return Summary::parse(std::ifstream(file), nullptr, false);
}

/// The summary goes first, so that it never vouches for curves that have gone.
void clear_pooled(const ResultFolder& folder) {
  std::filesystem::remove(folder / pooled_summary_name);
  folder.remove_results();
}

/// All that a pooled folder depends on. A run writes its summary after its curves, and the summary
/// has the hash of its state, so the curves need not be read to see that they are the same.
Summary sources_of(const Replicas& replicas, const std::vector<std::string>& caveats) {
  Summary hashes = Summary::object();
  for (const FinishedPoint& point : replicas.finished)
    hashes[point.name] = fmt::format("{:016x}", point.summary_hash);
  return {{"summaries", hashes}, {"caveats", caveats}};
}

/// The caveats of its curves, if the folder is whole and was pooled from these sources.
std::optional<std::vector<std::string>> caveats_if_current(const std::filesystem::path& folder,
                                                           const Summary& sources) {
  try {
    const Summary summary = read_summary(folder / pooled_summary_name);
    const auto is_there = [&](const std::string& table) {
      return exists(folder / (table + ".csv"));
    };
    if (summary.at("version") == version() && summary.at("pooled_from") == sources &&
        std::ranges::all_of(summary.at("tables").get<std::vector<std::string>>(), is_there)) {
      return summary.at("curve_caveats").get<std::vector<std::string>>();
    }
  } catch (const Summary::exception&) {
    // It is pooled again.
  }
  return std::nullopt;
}

/// Releases 0.1 and 0.2 did not list their tables.
std::set<std::string> tables_in(const std::filesystem::path& folder, const Summary& summary) {
  const bool is_listed = summary.contains("tables");
  std::set<std::string> names = known_tables();
  std::erase_if(names, [&](const std::string& name) {
    return is_listed ? std::ranges::count(summary["tables"], Summary(name)) == 0
                     : !exists(folder / (name + ".csv"));
  });
  return names;
}

struct PooledCurves {
  std::map<std::string, Table> tables;
  std::vector<std::string> caveats;
  /// False if a file could not be used. It may have been put right by the next time.
  bool whole = true;

  /// From the table of this name in each of these folders.
  void add(const std::string& name, const std::vector<std::filesystem::path>& folders,
           bool is_transient) {
    std::vector<Table> read;
    for (const std::filesystem::path& folder : folders) {
      std::optional<Table> table = read_table(folder / (name + ".csv"));
      if (!table) continue;
      // The error of a mean over a transient measures the change. An age has a single origin.
      if (is_transient && name.find("_by_age") == std::string::npos) forget_errors(*table);
      read.push_back(std::move(*table));
    }
    try {
      if (read.size() < folders.size()) note_damage(name, "it is missing or damaged in a replica");
      if (read.empty()) return;
      PooledTable pooled = pool_tables(name, read);
      tables[name] = std::move(pooled.table);
      if (pooled.partial_results.empty()) return;
      caveats.push_back(fmt::format("leaving out replicas could bias {}.csv, in {}", name,
                                    fmt::join(pooled.partial_results, ", ")));
    } catch (const InputError& error) {
      note_damage(name, error.what());
    }
  }

 private:
  void note_damage(const std::string& name, const std::string& cause) {
    caveats.push_back(fmt::format("{}.csv is not pooled in full, since {}", name, cause));
    whole = false;
  }
};

PooledCurves pool_curves(const Replicas& replicas, const std::vector<Summary>& summaries,
                         const std::filesystem::path& out) {
  std::map<std::string, std::vector<std::filesystem::path>> holders;
  for (std::size_t k = 0; k < summaries.size(); ++k) {
    const std::filesystem::path folder = out / replicas.finished[k].name;
    for (const std::string& name : tables_in(folder, summaries[k])) holders[name].push_back(folder);
  }
  PooledCurves curves;
  for (const auto& [name, folders] : holders)
    curves.add(name, folders, replicas.first->options.transient);
  return curves;
}

/// The median of each. Unlike a mean, it is a value that occurred, such as the edge of a bin.
std::map<std::string, double> typical_details(const std::vector<Summary>& summaries) {
  std::map<std::string, std::vector<double>> all;
  for (const Summary& summary : summaries) {
    const Summary details = summary.value("details", Summary::object());
    for (const auto& [key, value] : details.items()) {
      if (value.is_number()) all[key].push_back(value.get<double>());
    }
  }
  std::map<std::string, double> typical;
  for (auto& [key, values] : all) {
    std::ranges::sort(values);
    typical[key] = values[(values.size() - 1) / 2];
  }
  return typical;
}

std::vector<std::string> warnings_of_each(const Replicas& replicas,
                                          const std::vector<Summary>& summaries) {
  std::vector<std::string> warnings;
  for (std::size_t k = 0; k < summaries.size(); ++k) {
    const std::string& name = replicas.finished[k].name;
    auto own = summaries[k].value("warnings", std::vector<std::string>());
    std::ranges::copy(known_faults(summaries[k].dump()), std::back_inserter(own));
    for (const std::string& warning : own)
      warnings.push_back(fmt::format("in {}, {}", name.substr(name.rfind('_') + 1), warning));
  }
  return warnings;
}

/// What the summary says of the runs themselves.
Summary head_of(const Replicas& replicas, const Summary& first) {
  Summary head = Summary::object();
  for (const char* key : {"parameters", "box", "box_x", "box_y"}) {
    if (first.contains(key)) head[key] = first[key];
  }
  head["parameters"].erase("seed");
  head["replicas"] = replicas.finished.size();
  if (!std::isnan(replicas.steady()))
    head["steady"] = replicas.steady() == static_cast<double>(replicas.finished.size());
  return head;
}

}  // namespace

std::vector<std::string> write_pooled(const Replicas& replicas,
                                      const std::vector<std::string>& caveats,
                                      const std::filesystem::path& out) {
  const std::filesystem::path path = out / pooled_folder_name / replicas.first->group;
  const Summary sources = sources_of(replicas, caveats);
  if (auto known = caveats_if_current(path, sources)) return std::move(*known);

  std::vector<Summary> summaries;
  summaries.reserve(replicas.finished.size());
  for (const FinishedPoint& point : replicas.finished) {
    const Summary summary = read_summary(out / point.name / file_names::summary);
    // Another process may have begun the run afresh since it was found finished.
    summaries.push_back(summary.is_object() ? summary : Summary{{"parameters", Summary::object()}});
  }
  PooledCurves curves = pool_curves(replicas, summaries, out);
  Report report = replicas.report();
  report.tables = std::move(curves.tables);
  report.details = typical_details(summaries);
  for (const auto& some : {caveats, curves.caveats, warnings_of_each(replicas, summaries)})
    std::ranges::copy(some, std::back_inserter(report.warnings));
  Summary head = head_of(replicas, summaries.front());
  head["pooled_from"] = curves.whole ? sources : Summary();
  head["curve_caveats"] = curves.caveats;

  const ResultFolder folder(path, ResultFolder::IfInUse::wait);
  clear_pooled(folder);
  write_results(folder, pooled_summary_name,
                head.dump(-1, ' ', false, Summary::error_handler_t::replace), report);
  return curves.caveats;
}

void remove_pooled_except(const std::set<std::string>& groups, const std::filesystem::path& out) {
  std::vector<std::filesystem::path> stale;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(out / pooled_folder_name, ignored)) {
    if (!groups.contains(entry.path().filename().string()) &&
        exists(entry.path() / pooled_summary_name, ignored)) {
      stale.push_back(entry.path());
    }
  }
  for (const std::filesystem::path& path : stale) {
    clear_pooled(ResultFolder(path, ResultFolder::IfInUse::wait));
    std::filesystem::remove(path / ".lock", ignored);
    std::filesystem::remove(path, ignored);
  }
}

}  // namespace activedisks
