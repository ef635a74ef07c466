#pragma once

// summary.json and the CSV files. The summary is written last, so it vouches for the rest.

#include <cstdint>

#include "activedisks/measure.hpp"
#include "activedisks/run.hpp"
#include "run/folder.hpp"

namespace activedisks {

void write_results(const ResultFolder& folder, const RunSummary& summary);

/// What `analyze` read.
struct AnalyzedFrames {
  std::uint64_t frames = 0;
  std::uint64_t disks = 0;
  Box box{};
  double packing_fraction = 0;
};

/// As it stands in summary.json.
std::string json_text(const Reading& reading);

/// `options` must have its defaults filled in.
void write_results(const ResultFolder& folder, const AnalyzeOptions& options,
                   const AnalyzedFrames& analyzed, const Report& report);

/// For a report that is of no single run, whose summary has another name. `head` is a JSON object,
/// whose entries come first.
void write_results(const ResultFolder& folder, const char* summary_name, const std::string& head,
                   const Report& report);

/// Warnings of what the release that wrote this summary.json is known to have got wrong in it.
std::vector<std::string> known_faults(const std::string& summary_text);

}  // namespace activedisks
