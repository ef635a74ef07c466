#include "run/source.hpp"

#include <algorithm>
#include <utility>

#include "analysis/plausibility.hpp"
#include "run/folder.hpp"

namespace activedisks {
namespace {

class SingleFrame final : public FrameReader {
 public:
  explicit SingleFrame(Snapshot frame)
      : reading_{.format = "checkpoint",
                 .frames = 1,
                 .fewest_disks = frame.positions.size(),
                 .most_disks = frame.positions.size(),
                 .box = frame.sides(),
                 .packing_fraction = frame.packing_fraction(),
                 .box_from = "the run",
                 .diameter_from = "the run"},
        frame_(std::move(frame)) {}

  std::optional<Snapshot> next() override { return std::exchange(frame_, std::nullopt); }
  std::optional<Snapshot> last() override { return next(); }
  double resolution() const override { return 0; }
  Reading reading() const override { return reading_; }

 private:
  Reading reading_;
  std::optional<Snapshot> frame_;
};

bool is_one_run(const Sources& sources) {
  const auto run = std::ranges::find_if(sources, is_run);
  if (run == sources.end() || sources.size() == 1) return run != sources.end();
  throw InputError(run->string() + " is a run, which cannot be part of a series of files");
}

}  // namespace

Checkpoint checkpoint_of(const std::filesystem::path& source, const Notify& note) {
  return is_directory(source) ? read_latest_checkpoint(source, note).checkpoint
                              : read_checkpoint(source);
}

ReadOptions reading_of(const RunOptions& options, Notify warn) {
  return {options.box, std::move(warn), options.aspect, options.hints};
}

bool is_run(const std::filesystem::path& source) {
  if (!is_directory(source)) return is_checkpoint(source);
  // One that has lost its checkpoints is no series either.
  return has_checkpoint(source) || exists(source / file_names::summary) ||
         exists(source / file_names::config) || is_empty(source);
}

State load_state(const std::filesystem::path& source, const Notify& note) {
  return checkpoint_of(source, note).state;
}

std::optional<double> tau_of_run(const std::filesystem::path& source) {
  if (!is_run(source)) return std::nullopt;
  return load_state(source).system.parameters.persistence_time;
}

LastFrame read_last_frame_of(const Sources& sources, const ReadOptions& options) {
  if (is_one_run(sources)) {
    const Checkpoint checkpoint = checkpoint_of(sources[0], options.warn);
    return {.snapshot = to_snapshot(checkpoint.state),
            .parameters = checkpoint.state.system.parameters,
            .contact_gap = *checkpoint.options.measure.contact_gap,
            .random_key = checkpoint.state.system.random_key,
            .transient = checkpoint.options.transient};
  }
  const auto reader = read_series(sources, options);
  LastFrame last{.snapshot = reader->last().value(), .resolution = reader->resolution()};
  const Reading reading = reader->reading();
  last.has_sizes =
      !options.hints.diameter && (reading.diameter != 1 || !last.snapshot.diameters.empty());
  warn_if_implausible(last.snapshot, reading, options.warn);
  return last;
}

Frames read_frames_of(const Sources& sources, const ReadOptions& options) {
  if (!is_one_run(sources)) return {read_series(sources, options)};
  const std::filesystem::path& source = sources[0];
  LastFrame last = read_last_frame_of(sources, options);
  const std::filesystem::path trajectory = source / file_names::trajectory;
  const bool recorded = is_directory(source) && exists(trajectory);
  if (!recorded && options.skip > 0)
    throw InputError("--skip must be below the 1 frame of " + source.string());
  return {recorded ? read_frames(trajectory, options)
                   : std::make_unique<SingleFrame>(std::move(last.snapshot)),
          last.parameters->longest_persistence(), last.contact_gap, recorded && last.transient};
}

}  // namespace activedisks
