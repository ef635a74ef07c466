#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include "activedisks/files.hpp"
#include "io/format.hpp"
#include "io/text/columns.hpp"

namespace activedisks {

/// Ends a file in the middle of a frame. It is an error only if no whole frame came before.
struct CutShort : InputError {
  using InputError::InputError;
};

/// A frame with no disks, which a trajectory goes on without.
struct EmptyFrame : InputError {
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
  double width() const { return empty() ? 0 : greatest - least; }
  /// Whether the values differ by more than single precision or six digits would explain.
  bool varies() const { return greatest - least > 1e-6 * std::max({1.0, -least, greatest}); }
};

/// Whatever says when a frame was taken. A long double holds any 64-bit step.
struct Stamp {
  using Value = std::optional<long double>;
  Value step{};
  Value time{};
  Value frame{};
  /// The number in the name of a file of one frame, in a series.
  Value file{};
  /// The frames with no disks that were left out just before this one.
  std::uint64_t empty_before = 0;

  bool is_dated() const { return step || time || frame; }
};

/// A frame in the file's own units and without its time or species, with what the file says of it.
struct StoredFrame {
  Snapshot snapshot;
  double resolution = 0;
  /// By disk, or empty: the type's number, in a GSD file or in the ReadContext.
  std::vector<std::uint32_t> types;
  /// By disk, or empty.
  std::vector<Vec2> orientations;
  /// The corner of the box, from which the positions have been measured.
  Vec2 origin{};
  /// We wrote the frame and nothing changed it since, so `unwrapped` needs no checking.
  bool ours = false;
  /// False if nothing tells which disk of another frame a row is.
  bool traceable = true;
  /// For Reading.
  const char* sizes_from = "";
  const char* unwrapping_from = "";
};

/// What the files of one source share.
struct ReadContext {
  ReadOptions options;
  ColumnChoices choices;
  std::optional<Periodicity> periodic;
  Reading reading;
  /// Ids that are names, numbered as they first appear.
  std::map<std::string, std::int64_t, std::less<>> named_ids;
  /// Likewise the types of a text file, and their names by number.
  std::map<std::string, std::uint32_t, std::less<>> type_numbers;
  std::vector<std::string> type_names;
  /// How many rows have had no id in their column.
  std::int64_t untracked = 0;
  /// The one that is being read.
  std::filesystem::path file;
  Format format{};
  std::set<fmt::string_view> warned;

  /// Names the file, and gives each warning once, whatever its values.
  template <class... Values>
  void warn(fmt::format_string<Values...> warning, Values&&... values) {
    if (!options.warn || !warned.insert(fmt::string_view(warning)).second) return;
    options.warn(file.string() + ": " + fmt::format(warning, std::forward<Values>(values)...));
  }
  void warn_of_empty_frame() { warn("frames with no disks are left out"); }
};

/// One format's parser, which passes over frames with no disks. What holds for every format is
/// done in read_frames.cpp.
class FrameSource {
 public:
  virtual ~FrameSource() = default;
  /// A quick look at every frame, up to any fault. It is called once, before the others.
  virtual std::vector<Stamp> survey() = 0;
  virtual std::optional<StoredFrame> next() = 0;
  /// Passes over a frame that the survey found.
  virtual void skip() = 0;
};

/// The contents of a file, unpacked if they are gzipped. Refuses what cannot hold frames, and says
/// what to do about it.
File open_unpacked(const std::filesystem::path& path, ReadContext& context);

std::unique_ptr<FrameSource> open_gsd(File file, ReadContext& context);
std::unique_ptr<FrameSource> open_xyz(File file, ReadContext& context);
std::unique_ptr<FrameSource> open_lammps(File file, ReadContext& context);
std::unique_ptr<FrameSource> open_lammps_data(File file, ReadContext& context);
std::unique_ptr<FrameSource> open_csv(File file, ReadContext& context);

/// The frames of one file, or of several in order of their steps. A folder stands for the files in
/// it that are named alike but for a number. Without a format, each file's content decides.
std::unique_ptr<FrameSource> open_series(const std::vector<std::filesystem::path>& paths,
                                         std::optional<Format> format, ReadContext& context);
/// The same, as snapshots that are safe to measure.
std::unique_ptr<FrameReader> read_frames_as(std::optional<Format> format,
                                            const std::vector<std::filesystem::path>& files,
                                            const ReadOptions& options);

/// Why a frame cannot have this many disks. Empty if it can.
std::optional<std::string> disk_count_problem(std::uint64_t disks);
/// Why a box with these sides and this tilt, which is a length, cannot be ours. Empty if it can.
std::optional<std::string> box_problem(Box sides, double tilt, ReadContext& context);
/// Why a frame with these values of z is not flat. Empty if they differ by no more than noise.
std::optional<std::string> height_problem(Extent z, Box box);

inline bool is_box(Box box) { return box.x > 0 && box.y > 0 && std::isfinite(box.x + box.y); }
/// Where a rotation takes the x axis, from its quaternion.
inline Vec2 turned_axis(double w, double x, double y, double z) {
  return {w * w + x * x - y * y - z * z, 2 * (x * y + w * z)};
}
/// Whether two sides are the same but for rounding.
inline bool same_side(double side, double other) { return std::abs(side - other) <= 1e-6 * side; }
/// A square, if the two sides are the same but for rounding.
inline Box squared_up(Box box) { return same_side(box.x, box.y) ? Box{box.x, box.x} : box; }

}  // namespace activedisks
