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
  FileMotion(const MotionOptions& options, std::uint64_t tracers)
      : motion_(options), tracers_(tracers) {}

  void add(const Snapshot& frame) {
    ++frames_;
    if (obstacle_.empty() && !frame.unwrapped) {
      obstacle_ = "the positions are wrapped into the box, with no image flags to unwrap them";
    }
    if (!obstacle_.empty()) return;
    const std::uint32_t stride = tracer_stride(frame.positions.size(), tracers_);
    std::vector<Vec2> tracers;
    for (std::size_t i = 0; i < frame.positions.size(); i += stride)
      tracers.push_back(frame.positions[i]);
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
  std::uint64_t tracers_;
  std::uint64_t frames_ = 0;
  std::string obstacle_;
};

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
};

FrameAnalysis::FrameAnalysis(MeasureOptions options, std::optional<double> persistence_time)
    : state_(std::make_unique<State>()) {
  if (!(persistence_time.value_or(0) >= 0)) {
    throw InputError(fmt::format("--tau must be 0 or more, not {}", *persistence_time));
  }
  if (!options.contact_gap) options.contact_gap = Parameters().max_step;
  if (options.names.empty()) options.names = {"all"};
  const Selection selection = select_measurements(options, persistence_time);
  if (selection.structure) state_->structure.emplace(*selection.structure);
  if (selection.motion) state_->motion.emplace(*selection.motion, options.tracers);
  state_->options = std::move(options);
}

FrameAnalysis::FrameAnalysis(FrameAnalysis&&) noexcept = default;
FrameAnalysis& FrameAnalysis::operator=(FrameAnalysis&&) noexcept = default;
FrameAnalysis::~FrameAnalysis() = default;

void FrameAnalysis::add(const Snapshot& frame) {
  if (state_->structure) state_->structure->add(frame);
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
  const Frames source = read_frames_of(options.source, {options.box, [&](const std::string& line) {
                                                          report.warnings.push_back(line);
                                                        }});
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
    analyzed = {analyzed.frames + 1, frame->positions.size(), frame->box};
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
