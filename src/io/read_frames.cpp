#include "io/clock.hpp"
#include "io/sizes_and_species.hpp"
#include "io/text/fields.hpp"
#include "io/unwrapper.hpp"

namespace activedisks {
namespace {

constexpr double min_box = 1e-3;
constexpr double max_box = 1e12;
constexpr double max_coordinate = 1e15;

void check_options(const ReadOptions& options) {
  const auto require_positive = [](const char* flag, std::optional<double> value) {
    if (!value || (*value > 0 && std::isfinite(*value))) return;
    throw InputError(fmt::format("{} must be above 0, not {}", flag, *value));
  };
  require_positive("--aspect", options.aspect);
  require_positive("--diameter", options.hints.diameter);
  const double box = options.box.value_or(1) / options.hints.diameter.value_or(1);
  if (options.box && !(box >= min_box && box <= max_box)) {
    throw InputError(fmt::format("--box must be from {:g} to {:g} diameters", min_box, max_box));
  }
}

/// Turns the frames of any format into snapshots that are safe to measure.
class CheckedReader final : public FrameReader {
 public:
  CheckedReader(std::optional<Format> format, const std::vector<std::filesystem::path>& files,
                const ReadOptions& options) {
    check_options(options);
    if (files.empty()) throw InputError("there are no files to read");
    context_ = {.options = options,
                .choices = parse_column_choices(options.hints.columns),
                .file = files[0]};
    if (options.hints.periodic)
      context_.periodic = Periodicity::named(lower_case(*options.hints.periodic));
    source_ = open_series(files, format, context_);
  }

  std::optional<Snapshot> next() override {
    plan(true);
    for (; given_ < order_.size(); ++given_) {
      while (source_ && read_ <= order_[given_]) read_stored();
      auto frame = waiting_.extract(order_[given_]);
      if (frame.empty()) continue;
      ++given_;
      return finish(frame.mapped(), times_[frame.key()], times_.size() > 1);
    }
    while (source_) read_stored();
    return std::nullopt;
  }

  /// The last frame may prove to be cut short, and the one before also shows frozen image flags.
  std::optional<Snapshot> last() override {
    plan(false);
    for (std::size_t frame = read_; frame < wanted_.size(); ++frame) {
      wanted_[frame] = frame + 2 >= wanted_.size();
    }
    waiting_.clear();
    while (source_) read_stored();
    std::optional<Snapshot> latest;
    for (auto& [place, frame] : std::exchange(waiting_, {})) {
      unit_.reset();
      types_.clear();
      latest = finish(frame, times_[place], false);
    }
    return latest;
  }

  double resolution() const override { return resolution_; }
  Reading reading() const override { return context_.reading; }

 private:
  void plan(bool in_order) {
    if (std::exchange(planned_, true)) return;
    const std::vector<Stamp> stamps = source_->survey();
    times_ = context_.options.as_start ? start_times(stamps, context_.format == Format::gsd)
                                       : frame_times(stamps, context_);
    if (in_order) order_ = frame_order(times_, context_);
    if (const std::uint64_t skip = context_.options.skip; skip > 0 && !order_.empty()) {
      if (skip >= order_.size()) {
        throw InputError(fmt::format("--skip must be below the {} frames of {}", order_.size(),
                                     context_.file.string()));
      }
      order_.erase(order_.begin(), order_.begin() + skip);
    }
    wanted_.resize(times_.size());
    for (const std::size_t frame : order_) wanted_[frame] = true;
  }

  /// Takes the next frame as it is stored. Going one past the survey shows the fault that ended it.
  void read_stored() {
    const std::size_t place = read_++;
    try {
      if (place < wanted_.size() && !wanted_[place]) return source_->skip();
      std::optional<StoredFrame> frame = source_->next();
      if (frame && place < wanted_.size()) {
        waiting_.emplace(place, std::move(*frame));
        return;
      }
    } catch (const CutShort& cut) {
      if (waiting_.empty() && context_.reading.frames == 0) throw;
      if (const Notify& warn = context_.options.warn) {
        warn(fmt::format("{}; the file is cut short, and was read up to the last whole frame",
                         cut.what()));
      }
    }
    if (waiting_.empty() && context_.reading.frames == 0)
      refuse_file(context_.file, "the file holds no frames, or only frames with no disks");
    source_.reset();
  }

  Snapshot finish(StoredFrame& frame, std::uint64_t time, bool may_guess) {
    Snapshot& snapshot = frame.snapshot;
    const Box box = snapshot.sides();
    if (!same_side(context_.options.box.value_or(box.x), box.x)) {
      context_.warn("--box is ignored: the file gives {}", box.x);
    }
    if (may_guess) keep_origin(frame);
    snapshot.time = time;
    snapshot.periodic = context_.periodic.value_or(snapshot.periodic);
    convert_to_diameters(frame, unit_, context_);
    if (!snapshot.environment.is_empty() &&
        (unit_ != 1 || snapshot.periodic != snapshot.environment.periodic())) {
      context_.warn(
          "with --diameter or --periodic, the file's forces, walls and obstacles are ignored");
      snapshot.environment = {};
    }
    if (!context_.options.as_start) take_orientations(frame);
    name_species(frame, types_, context_);
    check_range(snapshot);
    unwrapper_.follow(frame, may_guess, context_);
    resolution_ = frame.resolution;
    describe_frame(frame, box);
    return std::move(snapshot);
  }

  /// A box that shrinks round the disks moves its corner, which is no motion of theirs.
  void keep_origin(StoredFrame& frame) {
    if (!origin_) origin_ = frame.origin;
    if (frame.origin == *origin_) return;
    for (Vec2& r : frame.snapshot.positions) r += frame.origin - *origin_;
  }

  void describe_frame(const StoredFrame& frame, Box box) {
    Reading& reading = context_.reading;
    const std::uint64_t disks = frame.snapshot.positions.size();
    if (reading.frames++ == 0) {
      reading.box = box;
      reading.periodic = frame.snapshot.periodic;
      reading.packing_fraction = frame.snapshot.packing_fraction();
      reading.fewest_disks = disks;
    }
    reading.fewest_disks = std::min(reading.fewest_disks, disks);
    reading.most_disks = std::max(reading.most_disks, disks);
    reading.unwrapping_from = frame.snapshot.unwrapped ? frame.unwrapping_from : "";
  }

  void check_range(const Snapshot& snapshot) const {
    if (!(snapshot.sides().shorter() >= min_box && snapshot.sides().longer() <= max_box)) {
      refuse_file(context_.file,
                  "the box has {} in diameters, but a side must be from {:g} to {:g}",
                  describe(snapshot.sides()), min_box, max_box);
    }
    for (const auto* vectors : {&snapshot.positions, &snapshot.steps}) {
      for (const Vec2& v : *vectors) {
        if (std::abs(v.x) <= max_coordinate && std::abs(v.y) <= max_coordinate) continue;
        refuse_file(context_.file, "disk {} has the vector ({:g}, {:g}), past the limit of {:g}",
                    &v - vectors->data(), v.x, v.y, max_coordinate);
      }
    }
  }

  ReadContext context_;
  /// Null after its end.
  std::unique_ptr<FrameSource> source_;

  bool planned_ = false;
  /// These two are by place in the source.
  std::vector<std::uint64_t> times_;
  std::vector<bool> wanted_;
  std::vector<std::size_t> order_;
  std::size_t read_ = 0;
  std::size_t given_ = 0;
  /// By place: frames that were stored before their turn.
  std::map<std::size_t, StoredFrame> waiting_;

  std::optional<double> unit_;
  std::set<std::uint32_t> types_;
  std::optional<Vec2> origin_;
  Unwrapper unwrapper_;
  double resolution_ = 0;
};

}  // namespace

std::unique_ptr<FrameReader> read_frames_as(std::optional<Format> format,
                                            const std::vector<std::filesystem::path>& files,
                                            const ReadOptions& options) {
  return std::make_unique<CheckedReader>(format, files, options);
}

std::unique_ptr<FrameReader> read_series(const std::vector<std::filesystem::path>& files,
                                         const ReadOptions& options) {
  return read_frames_as(std::nullopt, files, options);
}

std::unique_ptr<FrameReader> read_frames(const std::filesystem::path& file,
                                         const ReadOptions& options) {
  return read_series({file}, options);
}

Snapshot read_last_frame(const std::filesystem::path& file, const ReadOptions& options) {
  return read_frames(file, options)->last().value();
}

}  // namespace activedisks
