#include <fmt/format.h>

#include <algorithm>

#include "activedisks/measure.hpp"
#include "run/output.hpp"
#include "run/prepare.hpp"
#include "run/selection.hpp"
#include "run/source.hpp"

namespace activedisks {
namespace {

/// The dynamics of a file, for as long as its frames support any.
class FileMotion {
 public:
  FileMotion(const MotionOptions& options, std::vector<std::size_t> tracers, std::size_t disks)
      : motion_(options), tracers_(std::move(tracers)), disks_(disks) {}

  void add(const Snapshot& frame) {
    ++frames_;
    if (obstacle_.empty() && !frame.unwrapped) {
      obstacle_ = "the positions are wrapped into the box, with no image flags to unwrap them";
    }
    if (!obstacle_.empty()) return;
    if (frame.positions.size() != disks_) {
      obstacle_ =
          fmt::format("motion needs the same disks in every frame, but one of {} follows one of {}",
                      frame.positions.size(), disks_);
      return;
    }
    std::vector<Vec2> tracers;
    tracers.reserve(tracers_.size());
    for (const std::size_t disk : tracers_) tracers.push_back(frame.positions[disk]);
    try {
      motion_.add(frame.time, tracers);
    } catch (const InputError& error) {
      obstacle_ = error.what();
    }
  }

  void write_to(Report& report) const {
    if (frames_ > 1 && obstacle_.empty()) return motion_.write_to(report);
    report.missing["diffusion"] = frames_ > 1 ? obstacle_ : "there is only one frame";
    if (frames_ > 1) report.warnings.push_back("no MSD or other dynamics: " + obstacle_);
  }

 private:
  TrajectoryMotion motion_;
  std::vector<std::size_t> tracers_;
  std::size_t disks_;
  std::uint64_t frames_ = 0;
  std::string obstacle_;
};

/// With species B last.
std::vector<std::size_t> choose_tracers(const Snapshot& frame, std::uint64_t most) {
  const std::uint32_t stride = tracer_stride(frame.positions.size(), most);
  std::vector<std::size_t> tracers;
  // Each species is counted off by itself, since a file's species may alternate.
  std::size_t counted = 0;
  for (const Species species : {Species::a, Species::b}) {
    for (std::size_t disk = 0; disk < frame.positions.size(); ++disk) {
      if (frame.species_of(disk) == species && counted++ % stride == 0) tracers.push_back(disk);
    }
  }
  return tracers;
}

void check_destination(const ResultFolder& folder, const AnalyzeOptions& options) {
  // Replacing a run's results would remove its checkpoints, and perhaps the very source.
  if (has_checkpoint(options.out) || exists(folder / file_names::trajectory)) {
    throw InputError(fmt::format("{} holds a run; choose another --out", options.out.string()));
  }
  if (!options.overwrite) folder.require_no_results();
}

}  // namespace

struct FrameAnalysis::State {
  MeasureOptions options;
  std::optional<StructureAnalysis> structure;
  std::optional<FileMotion> motion;
  std::optional<double> persistence_time;
  bool started = false;

  /// What is measured depends on the first frame's box and species.
  void select_for(const Snapshot& frame) {
    frame.check_kinds();
    std::vector<std::size_t> tracers =
        choose_tracers(frame, std::max<std::uint64_t>(options.tracers, 1));
    Subject subject{persistence_time, frame.sides().is_square()};
    if (!frame.species.empty()) {
      subject.tracers_b = std::ranges::count(tracers, Species::b,
                                             [&](std::size_t disk) { return frame.species[disk]; });
    }
    const Selection selection = select_measurements(options, subject);
    if (selection.structure) structure.emplace(*selection.structure);
    if (selection.motion)
      motion.emplace(*selection.motion, std::move(tracers), frame.positions.size());
  }
};

FrameAnalysis::FrameAnalysis(MeasureOptions options, std::optional<double> persistence_time)
    : state_(std::make_unique<State>()) {
  if (!(persistence_time.value_or(0) >= 0)) {
    throw InputError(fmt::format("--tau must be 0 or more, not {}", *persistence_time));
  }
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
  if (state_->structure) state_->structure->add(frame);
  state_->started = true;
  if (state_->motion) state_->motion->add(frame);
}

void FrameAnalysis::write_to(Report& report) const {
  if (state_->structure) state_->structure->write_to(report);
  if (state_->motion) state_->motion->write_to(report);
  list_unmeasured(report);
}

const MeasureOptions& FrameAnalysis::options() const { return state_->options; }

Report analyze(AnalyzeOptions options, const Notify& note) {
  Report report;
  const Notify warn = [&](const std::string& line) { report.warnings.push_back(line); };
  const Frames source = read_frames_of(options.source, {options.box, warn, options.aspect});
  if (!options.persistence_time) options.persistence_time = source.persistence_time;
  if (!options.measure.contact_gap) options.measure.contact_gap = source.contact_gap;
  FrameAnalysis analysis(options.measure, options.persistence_time);
  options.measure = analysis.options();
  use_threads(options.threads, note);
  const ResultFolder folder(options.out);
  check_destination(folder, options);

  AnalyzedFrames analyzed;
  std::uint64_t index = 0;
  for (; const std::optional<Snapshot> frame = source.reader->next(); ++index) {
    if (index < options.skip) continue;
    try {
      analysis.add(*frame);
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("{}, frame {}: {}", options.source.string(), index, error.what()));
    }
    analyzed = {analyzed.frames + 1, frame->positions.size(), frame->sides(),
                frame->packing_fraction()};
  }
  if (analyzed.frames == 0) {
    throw InputError(
        fmt::format("--skip must be below the {} frames of {}", index, options.source.string()));
  }

  analysis.write_to(report);
  if (options.overwrite) folder.remove_results();
  write_results(folder, options, analyzed, report);
  return report;
}

}  // namespace activedisks
