#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/reading.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks {

struct ReadOptions {
  /// Lx, for a file that does not give it.
  std::optional<double> box;
  Notify warn;
  /// Lx / Ly, beside `box`. By default 1.
  std::optional<double> aspect{};
  FileHints hints{};
  /// Frames to leave out at the start.
  std::uint64_t skip = 0;
  /// For the start of a run, which must stay the same in every release: the last frame keeps the
  /// file's own time, its velocities, and its unwrapped positions unless they are very coarse.
  bool as_start = false;
};

/// The frames of a configuration or trajectory, one at a time and in order of time.
///
/// A file gives at least one frame or throws InputError. One that was cut short ends at its last
/// whole frame, with a warning. Unwrapping may fail only after some frames, so trust
/// displacements only if every frame is `unwrapped`.
class FrameReader {
 public:
  virtual ~FrameReader() = default;
  /// Empty after the last frame.
  virtual std::optional<Snapshot> next() = 0;
  /// The frame that was written last, if any remain. It is not unwrapped by guessing.
  virtual std::optional<Snapshot> last() = 0;
  /// The largest rounding error in a coordinate of the frame last returned. Zero if it is exact.
  virtual double resolution() const = 0;
  virtual Reading reading() const { return {}; }
};

/// Opens a GSD, XYZ, LAMMPS or CSV file, perhaps gzipped, or a folder with a series of them.
std::unique_ptr<FrameReader> read_frames(const std::filesystem::path& file,
                                         const ReadOptions& options = {});

/// Several such files as one trajectory, in order of their steps.
std::unique_ptr<FrameReader> read_series(const std::vector<std::filesystem::path>& files,
                                         const ReadOptions& options = {});

/// The last whole frame of a file.
Snapshot read_last_frame(const std::filesystem::path& file, const ReadOptions& options = {});

/// Writes one frame, atomically, in the format that the extension names.
void write_snapshot(const std::filesystem::path& file, const Snapshot& snapshot,
                    std::span<const std::uint32_t> cluster_ids = {});

/// A GSD trajectory that stays readable wherever the process is killed.
class TrajectoryWriter {
 public:
  /// Creates the file, or keeps its first `frames_to_keep` frames and drops the rest.
  explicit TrajectoryWriter(const std::filesystem::path& file, std::uint64_t frames_to_keep = 0);
  TrajectoryWriter(TrajectoryWriter&&) noexcept;
  TrajectoryWriter& operator=(TrajectoryWriter&&) noexcept;
  ~TrajectoryWriter();

  /// Step vectors must come with every frame or with none, and so must cluster ids.
  /// If this throws, the file is as it was.
  void append(const Snapshot& snapshot, std::span<const std::uint32_t> cluster_ids = {});
  /// Returns once every frame is on the disk.
  void sync();
  std::uint64_t frames() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// How many whole frames a GSD file holds.
std::uint64_t count_trajectory_frames(const std::filesystem::path& file);

}  // namespace activedisks
