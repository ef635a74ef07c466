#include <gtest/gtest.h>

#include <fstream>
#include <nlohmann/json.hpp>

#include "activedisks/run.hpp"
#include "tests/io/scratch_files.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

/// All that must be the same however a run was interrupted, by name.
std::map<std::string, std::string> outcome_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> outcome;
  const auto summary = nlohmann::json::parse(std::ifstream(folder / "summary.json"));
  for (const char* key : {"sweep", "warmup_sweeps", "steady", "state_hash", "trials", "results"})
    outcome[key] = summary.at(key).dump();
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder)) {
    if (file.extension() == ".csv" || file.extension() == ".png")
      outcome[file.filename()] = bytes_of(file);
  }
  return outcome;
}

TEST(Resume, DecidesTheLengthsOfAnUnbrokenRunWhereverItStops) {
  const TemporaryFolder folder;
  RunOptions options{.disks = 1000,
                     .packing_fraction = 0.2,
                     .persistence_time = 10,
                     .engine = {.kind = EngineKind::cpu, .cell_width = 8, .threads = 1},
                     .out = folder / "whole",
                     .stopping = {.automatic_warmup = true, .precision = 0.03}};
  run(options);

  // It stops by the sweeps and not by the clock, so that any machine stops it in both phases.
  constexpr std::uint64_t sweeps_between_stops = 337;
  std::uint64_t reached = 0;
  std::uint64_t last_stop = 0;
  const RunHooks hooks{.progress = [&](const Progress& progress) { reached = progress.sweep; },
                       .should_stop = [&] { return reached >= last_stop + sweeps_between_stops; }};
  options.out = folder / "parts";
  int stops_in_warmup = 0;
  int later_stops = 0;
  for (RunSummary part = run(options, hooks); !part.complete;
       part =
           resume(options.out, {.threads = 2, .instructions = InstructionSet::portable}, hooks)) {
    ++(part.sweep > part.warmup_sweeps ? later_stops : stops_in_warmup);
    last_stop = part.sweep;
  }
  EXPECT_GT(stops_in_warmup, 0);
  EXPECT_GT(later_stops, 1);

  const auto parts = outcome_in(options.out);
  for (const auto& [name, value] : outcome_in(folder / "whole"))
    EXPECT_TRUE(parts.at(name) == value) << name;
}

}  // namespace
}  // namespace activedisks
