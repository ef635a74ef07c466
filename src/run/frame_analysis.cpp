#include <fmt/format.h>

#include <algorithm>

#include "activedisks/measure.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/structure.hpp"
#include "analysis/motion/frame_pair.hpp"
#include "analysis/structure/shared_frame.hpp"
#include "analysis/time_series.hpp"
#include "settings/selection.hpp"

namespace activedisks {
namespace {

/// The disks that the dynamics follows. Those of the first frame are counted off, and any that come
/// later are chosen by their ids.
class FileTracers {
 public:
  FileTracers(const Snapshot& first, std::uint64_t most)
      : stride_(tracer_stride(first.positions.size(), most, first.environment)),
        chosen_(first.positions.size()),
        ids_(first.ids) {
    // Each species is counted off by itself, since a file's species may alternate.
    std::size_t counted = 0;
    for (const Species species : {Species::a, Species::b}) {
      for (std::size_t disk = 0; disk < chosen_.size(); ++disk) {
        if (first.species_of(disk) == species && counted++ % stride_ == 0) chosen_[disk] = species;
      }
    }
  }

  std::uint64_t count_b() const { return std::ranges::count(chosen_, Species::b); }

  /// The frame's tracers, with species B last. Throws InputError if they cannot be told.
  TimedFrame of(const Snapshot& frame) const {
    if ((ids_.empty() || frame.ids.empty()) && frame.positions.size() != chosen_.size()) {
      throw InputError(
          fmt::format("motion needs the same disks in every frame, but one of {} follows one of {}",
                      frame.positions.size(), chosen_.size()));
    }
    const bool same = ids_.empty() || frame.ids.empty() || frame.ids == ids_;
    TimedFrame tracers{frame.time};
    tracers.surroundings = {{.box = frame.box, .box_y = frame.box_y, .periodic = frame.periodic},
                            frame.positions.size()};
    for (const Species species : {Species::a, Species::b}) {
      for (std::size_t disk = 0; disk < frame.positions.size(); ++disk) {
        if ((same ? chosen_[disk] : choice_for(frame, disk)) != species) continue;
        tracers.positions.push_back(frame.positions[disk]);
        tracers.surroundings.places.push_back(disk);
        if (!ids_.empty())
          tracers.labels.push_back(label(same ? ids_[disk] : frame.ids[disk], species));
      }
    }
    return tracers;
  }

 private:
  /// An id may be negative.
  static std::uint64_t label(std::int64_t id, Species species) {
    constexpr std::uint64_t first_b = TrajectoryMotion::first_label_b;
    return (static_cast<std::uint64_t>(id) + first_b / 2) % first_b +
           (species == Species::b ? first_b : 0);
  }

  std::optional<Species> choice_for(const Snapshot& frame, std::size_t disk) const {
    const auto known = std::ranges::lower_bound(ids_, frame.ids[disk]);
    if (known != ids_.end() && *known == frame.ids[disk]) return chosen_[known - ids_.begin()];
    return frame.ids[disk] % stride_ == 0 ? std::optional(frame.species_of(disk)) : std::nullopt;
  }

  std::uint32_t stride_;
  /// By disk of the first frame: its species, if it is followed.
  std::vector<std::optional<Species>> chosen_;
  std::vector<std::int64_t> ids_;
};

/// The dynamics of a file, for as long as its frames support any.
class FileMotion {
 public:
  FileMotion(const Selection& selection, FileTracers tracers)
      : motion_(TrajectoryMotion::of(selection)),
        tracers_(std::move(tracers)),
        needs_neighbours_(selection.needs(Need::displacements_and_neighbours)) {}

  void add(const Snapshot& frame) {
    ++frames_;
    if (obstacle_.empty() && !frame.unwrapped) {
      obstacle_ =
          "the positions are wrapped into the box, or cannot be followed from frame to frame";
    }
    if (!obstacle_.empty()) return;
    try {
      TimedFrame followed = tracers_.of(frame);
      if (needs_neighbours_) {
        Snapshot whole = followed.surroundings.empty_box;
        std::tie(whole.positions, whole.ids) = std::tie(frame.positions, frame.ids);
        followed.surroundings.whole = std::make_shared<const Snapshot>(std::move(whole));
      }
      if (!followed.positions.empty()) motion_.add(std::move(followed));
    } catch (const InputError& error) {
      obstacle_ = error.what();
    }
  }

  void write_to(Report& report) const {
    std::string obstacle = frames_ > 1 ? obstacle_ : "there is only one frame";
    if (obstacle.empty()) {
      motion_.write_to(report);
      if (!report.tables["msd"].rows.empty()) return;
      obstacle = "no id is in two frames; name the ids of the tracks with --columns id=NAME";
    }
    report.missing["diffusion"] = obstacle;
    if (frames_ > 1) report.warnings.push_back("no MSD or other dynamics: " + obstacle);
  }

 private:
  TrajectoryMotion motion_;
  FileTracers tracers_;
  bool needs_neighbours_;
  std::uint64_t frames_ = 0;
  std::string obstacle_;
};

}  // namespace

struct FrameAnalysis::State {
  MeasureOptions options;
  Selection selection;
  std::optional<StructureAnalysis> structure;
  std::optional<FileMotion> motion;
  TimeSeries series{{}, false};
  std::optional<double> persistence_time;
  bool started = false;
  bool environment_changes = false;

  /// What is measured depends on the first frame's box and species.
  void select_for(const Snapshot& frame) {
    frame.check_kinds();
    FileTracers tracers(frame, std::max<std::uint64_t>(options.tracers, 1));
    // A profile is for a slab in a long, periodic box.
    Subject subject{persistence_time, frame.sides().is_square() || !frame.periodic.both()};
    if (!frame.species.empty()) subject.tracers_b = tracers.count_b();
    subject.tracks = frame.periodic.neither() && !frame.environment.has_walls();
    subject.environment = frame.environment;
    subject.box = frame.sides();
    selection = select_measurements(options, subject);
    series = TimeSeries(selection, false);
    structure.reset();
    if (selection.has_structure()) structure = StructureAnalysis::of(selection);
    if (selection.has_motion()) motion.emplace(selection, std::move(tracers));
  }
};

FrameAnalysis::FrameAnalysis(MeasureOptions options, std::optional<double> persistence_time)
    : state_(std::make_unique<State>()) {
  if (!(persistence_time.value_or(0) >= 0)) {
    throw InputError(fmt::format("--tau must be 0 or more, not {}", *persistence_time));
  }
  require_functions(options.observables);
  if (!options.contact_gap) options.contact_gap = Parameters().max_step;
  if (options.names.empty()) options.names = {"all"};
  state_->options = std::move(options);
  state_->persistence_time = persistence_time;
  state_->select_for({});
}

FrameAnalysis::FrameAnalysis(FrameAnalysis&&) noexcept = default;
FrameAnalysis& FrameAnalysis::operator=(FrameAnalysis&&) noexcept = default;
FrameAnalysis::~FrameAnalysis() = default;

void FrameAnalysis::add(const Snapshot& frame) {
  if (!state_->started) state_->select_for(frame);
  if (state_->structure) {
    structure::SharedFrame shared(frame, state_->options.contact_gap.value());
    state_->structure->add(shared);
    if (state_->series.needs_frames())
      state_->series.add(frame.time, [&](StructureAnalysis& alone) { alone.add(shared); });
  }
  state_->started = true;
  if (frame.environment != state_->selection.subject.environment)
    state_->environment_changes = true;
  if (state_->motion) state_->motion->add(frame);
}

void FrameAnalysis::write_to(Report& report) const {
  if (state_->structure) state_->structure->write_to(report);
  if (state_->motion) state_->motion->write_to(report);
  if (state_->series.rows() > 1) state_->series.write_to(report);
  if (state_->environment_changes) {
    report.warnings.emplace_back(
        "the forces or the walls change, but are taken to be those of the first frame");
  }
  for (std::string& warning : asked_in_vain(state_->selection))
    report.warnings.push_back(std::move(warning));
  list_unmeasured(report, state_->selection);
}

const MeasureOptions& FrameAnalysis::options() const { return state_->options; }

}  // namespace activedisks
