#pragma once

#include <algorithm>
#include <limits>

#include "activedisks/files.hpp"
#include "io/format.hpp"

namespace activedisks {

/// Ends a file in the middle of a frame. It is an error only if no whole frame came before.
class CutShort : public InputError {
 public:
  using InputError::InputError;
};

/// The least and the greatest of some values.
struct Extent {
  double least = std::numeric_limits<double>::infinity();
  double greatest = -std::numeric_limits<double>::infinity();

  void add(double value) {
    least = std::min(least, value);
    greatest = std::max(greatest, value);
  }
  bool empty() const { return least > greatest; }
  /// Whether the values differ by more than single precision or six digits would explain.
  bool varies() const { return greatest - least > 1e-6 * std::max({1.0, -least, greatest}); }
};

/// A frame in the file's own units and without its species, with what the file says about it.
struct StoredFrame {
  Snapshot snapshot;
  /// Replaces the snapshot's time. Empty unless the file gives a whole number.
  std::optional<std::uint64_t> time;
  double resolution = 0;
  /// By disk, or empty: a number that is equal for disks of one type, and in the types' order.
  std::vector<std::uint32_t> types;
  /// Equal for frames that hold the same ids.
  std::uint64_t id_checksum = 0;
  /// We wrote the frame and nothing changed it since, so `unwrapped` needs no checking.
  bool ours = false;
};

/// One format's parser. What holds for every format is checked in read_frames.cpp.
class FrameSource {
 public:
  virtual ~FrameSource() = default;
  virtual std::optional<StoredFrame> next() = 0;
  /// Skips frames before the last two, if that is cheap.
  virtual void skip_to_end() {}
};

std::unique_ptr<FrameSource> open_gsd(const std::filesystem::path& path);
/// For the text formats, `options.warn` must be set.
std::unique_ptr<FrameSource> open_xyz(const std::filesystem::path& path,
                                      const ReadOptions& options);
std::unique_ptr<FrameSource> open_lammps(const std::filesystem::path& path,
                                         const ReadOptions& options);
std::unique_ptr<FrameSource> open_csv(const std::filesystem::path& path,
                                      const ReadOptions& options);

std::unique_ptr<FrameReader> read_frames_as(Format format, const std::filesystem::path& file,
                                            const ReadOptions& options);

/// Why a frame cannot have this many disks. Empty if it can.
std::optional<std::string> disk_count_problem(std::uint64_t disks);
/// Why a box with these sides and this largest tilt cannot be ours. Empty if it can.
std::optional<std::string> box_problem(Box sides, double tilt);
/// Whether two sides are the same but for rounding.
bool same_side(double side, double other);
/// A square, if the two sides are the same but for rounding.
inline Box squared_up(Box box) { return same_side(box.x, box.y) ? Box{box.x, box.x} : box; }

}  // namespace activedisks
