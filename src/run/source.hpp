#pragma once

// Frames from whatever the user names: a file in any format, a checkpoint, or a run folder.

#include <filesystem>
#include <memory>
#include <optional>

#include "activedisks/files.hpp"
#include "activedisks/parameters.hpp"

namespace activedisks {

/// Whether it is a run folder or a checkpoint.
bool is_run(const std::filesystem::path& source);

struct LastFrame {
  Snapshot snapshot;
  /// See FrameReader::resolution.
  double resolution = 0;
  /// Known for a checkpoint or a run folder.
  std::optional<Parameters> parameters;
  /// The run's own, or the default.
  double contact_gap = Parameters().max_step;
};

/// A run folder gives its latest checkpoint.
LastFrame read_last_frame_of(const std::filesystem::path& source, const ReadOptions& options);

struct Frames {
  std::unique_ptr<FrameReader> reader;
  /// Known for a checkpoint or a run folder.
  std::optional<double> persistence_time;
  double contact_gap = Parameters().max_step;
};

/// A run folder gives its trajectory, or its latest checkpoint if it has none.
Frames read_frames_of(const std::filesystem::path& source, const ReadOptions& options);

}  // namespace activedisks
