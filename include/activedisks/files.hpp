#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>

#include "activedisks/errors.hpp"
#include "activedisks/snapshot.hpp"

namespace activedisks {

struct ReadOptions {
  /// Lx, for a file that does not give it.
  std::optional<double> box;
  Notify warn;
  /// Lx / Ly, beside `box`. By default 1.
  std::optional<double> aspect{};
  /// If the diameters differ: ignore them, and take every disk to have diameter 1 in the file's
  /// unit.
  bool one_size = false;
};

/// The frames of a configuration or trajectory, one at a time.
///
/// A file gives at least one frame or throws InputError. One that was cut short ends at its last
/// whole frame, with a warning. A file may prove to be wrapped only after some frames, so trust
/// displacements only if every frame is `unwrapped`.
class FrameReader {
 public:
  virtual ~FrameReader() = default;
  /// Empty after the last frame.
  virtual std::optional<Snapshot> next() = 0;
  /// The last of the frames that remain. In a GSD file this does not read the others.
  virtual std::optional<Snapshot> last() = 0;
  /// The largest rounding error in a coordinate of the frame last returned. Zero if it is exact.
  virtual double resolution() const = 0;
};

/// Opens a GSD, extended XYZ, LAMMPS dump or CSV file.
std::unique_ptr<FrameReader> read_frames(const std::filesystem::path& file,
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
