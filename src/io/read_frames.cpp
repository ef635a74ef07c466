#include <fmt/format.h>

#include <cmath>
#include <set>

#include "io/frame_source.hpp"
#include "io/sizes_and_species.hpp"

namespace activedisks {
namespace {

constexpr double min_box = 1e-3;
constexpr double max_box = 1e12;
constexpr double max_coordinate = 1e15;

std::unique_ptr<FrameSource> open_source(Format format, const std::filesystem::path& file,
                                         const ReadOptions& options) {
  if (format == Format::gsd) return open_gsd(file);
  if (format == Format::xyz) return open_xyz(file, options);
  if (format == Format::lammps) return open_lammps(file, options);
  return open_csv(file, options);
}

/// Names the file, and passes each kind of warning on once, whatever numbers are in it.
Notify warn_once(const std::filesystem::path& file, const Notify& warn) {
  return [=, seen = std::make_shared<std::set<std::string>>()](const std::string& message) {
    const std::string kind = message.substr(0, message.find_first_of("0123456789"));
    if (warn && seen->insert(kind).second) warn(file.string() + ": " + message);
  };
}

/// Whether coordinates that should be unwrapped behave like wrapped ones: some disk jumps most of
/// the way across the box, yet none ever leaves its image of the box. The slack allows for programs
/// that let a particle stray outside before they wrap it.
bool moves_as_if_wrapped(std::span<const Vec2> before, std::span<const Vec2> after, Box box) {
  constexpr double slack = 0.1;
  constexpr double long_jump = 0.75;
  bool jumped = false;
  const auto stays_in_image = [&](double from, double to, double side) {
    const double low = std::min(from, to) / side;
    const double high = std::max(from, to) / side;
    const double image = std::floor((low + high) / 2);
    jumped = jumped || high - low > long_jump;
    return low > image - slack && high < image + 1 + slack;
  };
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!stays_in_image(before[i].x, after[i].x, box.x) ||
        !stays_in_image(before[i].y, after[i].y, box.y)) {
      return false;
    }
  }
  return jumped;
}

/// Turns the frames of any format into snapshots that are safe to measure.
class CheckedReader final : public FrameReader {
 public:
  CheckedReader(Format format, const std::filesystem::path& file, const ReadOptions& options)
      : file_(file), options_(options), warn_(options.warn) {
    options_.warn = warn_once(file, options.warn);
    if (options.aspect && !(*options.aspect > 0 && std::isfinite(*options.aspect))) {
      throw InputError(fmt::format("--aspect must be above 0, not {}", *options.aspect));
    }
    if (options.box && !(*options.box >= min_box && *options.box <= max_box)) {
      throw InputError(fmt::format("--box must be from {:g} to {:g}", min_box, max_box));
    }
    source_ = open_source(format, file, options_);
  }

  std::optional<Snapshot> next() override {
    std::optional<StoredFrame> frame = next_whole_frame();
    if (!frame) return std::nullopt;
    const Box box = frame->snapshot.sides();
    if (!same_side(options_.box.value_or(box.x), box.x)) {
      options_.warn(fmt::format("--box is ignored: the file gives {}", box.x));
    }
    convert_to_diameters(*frame, options_);
    name_species(*frame);
    check_range(frame->snapshot);
    assign_time(*frame);
    check_continuity(*frame);
    resolution_ = frame->resolution;
    started_ = true;
    return std::move(frame->snapshot);
  }

  std::optional<Snapshot> last() override {
    if (source_) source_->skip_to_end();
    std::optional<Snapshot> latest;
    while (auto snapshot = next()) latest = std::move(snapshot);
    return latest;
  }

  double resolution() const override { return resolution_; }

 private:
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("{}: {}", file_.string(), cause));
  }

  std::optional<StoredFrame> next_whole_frame() {
    try {
      if (auto frame = source_ ? source_->next() : std::nullopt) return frame;
    } catch (const CutShort& cut) {
      if (!started_) throw;
      if (warn_)
        warn_(fmt::format("{}; the file is cut short, and was read up to the last whole frame",
                          cut.what()));
    }
    if (!started_) fail("the file holds no frames");
    source_.reset();
    return std::nullopt;
  }

  void check_range(const Snapshot& snapshot) const {
    if (!(snapshot.sides().shorter() >= min_box && snapshot.sides().longer() <= max_box)) {
      fail(fmt::format("the box has {} in diameters, but a side must be from {:g} to {:g}",
                       describe(snapshot.sides()), min_box, max_box));
    }
    for (const auto* vectors : {&snapshot.positions, &snapshot.steps}) {
      for (const Vec2& v : *vectors) {
        if (std::abs(v.x) <= max_coordinate && std::abs(v.y) <= max_coordinate) continue;
        fail(fmt::format("disk {} has the vector ({:g}, {:g}), past the limit of {:g}",
                         &v - vectors->data(), v.x, v.y, max_coordinate));
      }
    }
  }

  void assign_time(StoredFrame& frame) {
    counting_frames_ = counting_frames_ || !frame.time;
    if (frame.time && !counting_frames_) {
      time_ = *frame.time;
    } else if (started_) {
      options_.warn("the frames have no whole-number times, so time is counted in frames");
      ++time_;
    }
    frame.snapshot.time = time_;
  }

  void check_continuity(StoredFrame& frame) {
    Snapshot& snapshot = frame.snapshot;
    if (frame.ours || !snapshot.unwrapped) {
      previous_.reset();
      return;
    }
    if (const char* problem = previous_ ? discontinuity(*previous_, frame) : nullptr) {
      options_.warn(fmt::format("{} at time {}, so the file cannot give unwrapped motion", problem,
                                snapshot.time));
      continuous_ = false;
    }
    snapshot.unwrapped = continuous_;
    previous_.reset();
    if (continuous_) previous_ = {snapshot.sides(), frame.id_checksum, snapshot.positions};
  }

  struct Previous {
    Box box;
    std::uint64_t id_checksum;
    std::vector<Vec2> positions;
  };

  static const char* discontinuity(const Previous& before, const StoredFrame& after) {
    const std::vector<Vec2>& positions = after.snapshot.positions;
    if (before.positions.size() != positions.size() || before.id_checksum != after.id_checksum) {
      return "the set of disks changes";
    }
    const Box box = after.snapshot.sides();
    if (!same_side(before.box.x, box.x) || !same_side(before.box.y, box.y))
      return "the box changes";
    if (moves_as_if_wrapped(before.positions, positions, before.box)) {
      return "disks jump by a box length";
    }
    return nullptr;
  }

  std::filesystem::path file_;
  ReadOptions options_;
  Notify warn_;
  std::unique_ptr<FrameSource> source_;
  bool started_ = false;
  double resolution_ = 0;
  std::uint64_t time_ = 0;
  bool counting_frames_ = false;
  std::optional<Previous> previous_;
  bool continuous_ = true;
};

}  // namespace

std::unique_ptr<FrameReader> read_frames_as(Format format, const std::filesystem::path& file,
                                            const ReadOptions& options) {
  return std::make_unique<CheckedReader>(format, file, options);
}

std::unique_ptr<FrameReader> read_frames(const std::filesystem::path& file,
                                         const ReadOptions& options) {
  return read_frames_as(format_by_content(file), file, options);
}

Snapshot read_last_frame(const std::filesystem::path& file, const ReadOptions& options) {
  return read_frames(file, options)->last().value();
}

}  // namespace activedisks
