#pragma once

#include <filesystem>

#include "activedisks/files.hpp"
#include "run/checkpoint.hpp"
#include "run/folder_lock.hpp"

namespace activedisks {

namespace file_names {
inline constexpr const char* summary = "summary.json";
inline constexpr const char* config = "run.toml";
inline constexpr const char* checkpoint = "checkpoint.bin";
inline constexpr const char* previous_checkpoint = "checkpoint.previous.bin";
inline constexpr const char* trajectory = "trajectory.gsd";
inline constexpr const char* start = "start.gsd";
inline constexpr const char* scan_index = "scan.json";
inline constexpr const char* picture = "snapshot.png";
}  // namespace file_names

/// A folder of results that this process alone may write to, while this object lives.
class ResultFolder {
 public:
  using IfInUse = FolderLock::IfInUse;

  /// Creates the folder if need be. Throws InputError if it is unwritable, or FolderInUse.
  explicit ResultFolder(std::filesystem::path path, IfInUse if_in_use = IfInUse::refuse)
      : path_(std::move(path)), lock_(path_, if_in_use) {}

  std::filesystem::path operator/(const std::filesystem::path& name) const { return path_ / name; }

  /// Throws InputError if there are results here.
  void require_no_results() const;
  /// Removes the files that activedisks writes, and no others.
  void remove_results() const;

  /// The checkpoint that was there becomes the fallback.
  void save_checkpoint(const RunOptions& options, State& state, Recorder& recorder) const;
  /// Any results that were there go, but only once this checkpoint is safely on the disk.
  void save_first_checkpoint(const RunOptions& options, State& state, Recorder& recorder) const;
  /// Sets a damaged checkpoint aside, so that it never displaces a good fallback.
  Checkpoint load_checkpoint(const Notify& note) const;
  /// Opens it after so many frames. If some have been lost, it warns, and lowers their number.
  TrajectoryWriter open_trajectory(std::uint64_t& frames, const Notify& note) const;

 private:
  void promote_incoming_checkpoint() const;

  std::filesystem::path path_;
  FolderLock lock_;
};

/// Whether activedisks writes a file of this name.
bool is_result_file(const std::filesystem::path& name);
bool has_checkpoint(const std::filesystem::path& folder);

struct LatestCheckpoint {
  Checkpoint checkpoint;
  bool is_fallback = false;
};

/// The newest checkpoint in a run folder that is whole. It takes no lock and changes nothing.
LatestCheckpoint read_latest_checkpoint(const std::filesystem::path& folder, const Notify& note);

}  // namespace activedisks
