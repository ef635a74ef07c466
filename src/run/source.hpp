#pragma once

// Frames from whatever the user names: a file in any format, a series of them, a checkpoint, or a
// run folder.

#include <filesystem>
#include <memory>
#include <optional>

#include "activedisks/files.hpp"
#include "activedisks/parameters.hpp"
#include "activedisks/run.hpp"
#include "run/checkpoint.hpp"

namespace activedisks {

using Sources = std::vector<std::filesystem::path>;

/// The options that describe a file.
ReadOptions reading_of(const RunOptions& options, Notify warn);

/// Whether it is a run folder or a checkpoint.
bool is_run(const std::filesystem::path& source);

/// The latest of a run folder, or the file itself.
Checkpoint checkpoint_of(const std::filesystem::path& source, const Notify& note);

/// Its τ, if it is one.
std::optional<double> tau_of_run(const std::filesystem::path& source);

struct LastFrame {
  Snapshot snapshot;
  /// See FrameReader::resolution.
  double resolution = 0;
  /// Known for a checkpoint or a run folder.
  std::optional<Parameters> parameters;
  /// The run's own, or the default.
  double contact_gap = Parameters().max_step;
  /// Whether a file gave sizes other than 1.
  bool has_sizes = false;
  /// That of the run, if there is one.
  std::uint64_t random_key = 0;
  bool transient = false;
};

/// Several sources are a series of files. A run folder gives its latest checkpoint.
LastFrame read_last_frame_of(const Sources& sources, const ReadOptions& options);

struct Frames {
  std::unique_ptr<FrameReader> reader;
  /// Known for a checkpoint or a run folder.
  std::optional<double> persistence_time;
  double contact_gap = Parameters().max_step;
  bool transient = false;
};

/// A run folder gives its trajectory, or its latest checkpoint if it has none.
Frames read_frames_of(const Sources& sources, const ReadOptions& options);

}  // namespace activedisks
