#pragma once

#include <cstdint>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace activedisks::kit {

using Json = nlohmann::ordered_json;

/// From the best to the worst. A rehearsal passes nothing.
enum class Verdict : std::uint8_t { passed, rehearsed, not_run, timed_out, failed };

struct Finding {
  std::string check;
  Verdict verdict;
  std::string detail;
  double seconds;
  /// In the archive.
  std::string log;
};

struct StepFindings {
  std::string name;
  double seconds_allowed;
  std::vector<Finding> findings{};

  Verdict verdict() const;
  double seconds() const;
};

/// All that a check of a node has found so far.
struct Findings {
  bool rehearsal = false;
  /// The build, the processor and the GPU.
  Json node = Json::object();
  /// Those that were asked for, whether or not they have run.
  std::vector<StepFindings> steps;
  /// By name, each an array of rows.
  Json tables = Json::object();

  Verdict verdict() const;
  /// Writes report.md and report.json.
  void write(const std::filesystem::path& folder) const;
  /// The short table, and what it comes to.
  std::string summary() const;
};

const char* to_string(Verdict verdict);

}  // namespace activedisks::kit
