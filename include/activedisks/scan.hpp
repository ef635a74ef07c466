#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/run.hpp"

namespace activedisks {

/// One run of a scan.
struct ScanPoint {
  /// Its folder's name. Like its seed, it depends on the point alone, and not on the other points.
  std::string name;
  /// Its replicas share this.
  std::string group;
  RunOptions options;
  /// The file's seed, from which the point's own is derived.
  std::uint64_t scan_seed = 1;

  /// A guess, if the point decides its own length.
  double trials() const;
};

struct ScanPlan {
  /// In the order of the table: the file's lists, with the replicas innermost.
  std::vector<ScanPoint> points;
  /// The keys that take more than one value.
  std::vector<std::string> varied;
  /// The points as release 0.2 made them, if they differ: it began dense mixtures at random.
  std::vector<ScanPoint> earlier_points{};

  /// This plan, or that earlier one if `out` has been begun with it.
  ScanPlan for_folder(const std::filesystem::path& out) const;
};

/// Reads a scan file and checks every point. Throws InputError, naming the key, for any mistake.
ScanPlan read_scan(const std::filesystem::path& file);

struct ScanOptions {
  std::filesystem::path out;
  /// Take every `shards`-th point, in order of length, from number `shard` on.
  std::uint64_t shard = 0;
  std::uint64_t shards = 1;
  /// The cores to use, all by default. Under MPI, the threads of each rank.
  std::optional<int> threads;
  /// In seconds, for the whole scan.
  std::optional<double> max_time;
  /// Whether the points that have yet to begin get cells that suit a GPU which many of them share.
  /// By default a folder goes on as it began, and a new one does so if there is a GPU to gain.
  std::optional<bool> ensemble{};
};

/// What became of this process's points. Under MPI, rank 0 gets every rank's, and the others none.
struct ScanOutcome {
  bool is_leader = true;
  std::size_t finished = 0;
  std::size_t already_finished = 0;
  /// Stopped early, not started, or held by another process.
  std::size_t unfinished = 0;
  /// A line for each point that failed.
  std::vector<std::string> failures;
  /// A process has saved its points and stopped, because one of them left CUDA unable to go on.
  bool halted = false;
  /// A line for each set of replicas or of starts that disagree, and for each result whose mean
  /// leaves out some replicas.
  std::vector<std::string> warnings{};
};

/// Runs the points that are not finished, each in a folder under `out`, and writes scan.csv,
/// scan.json and pooled/ there. `hooks.note` gets the cores and GPUs in use, and a line for each
/// point; `hooks.progress` is not used. Both `note` and `should_stop` are called from the calling
/// thread only.
ScanOutcome scan(const ScanPlan& asked, const ScanOptions& options, const RunHooks& hooks = {});

}  // namespace activedisks
