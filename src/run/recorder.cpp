#include "run/recorder.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "activedisks/clusters.hpp"
#include "analysis/caveats.hpp"
#include "analysis/structure/checks.hpp"
#include "analysis/structure/pressure.hpp"
#include "settings/lengths.hpp"

namespace activedisks {
namespace {

constexpr std::uint64_t acceptance_interval = 10;

std::uint64_t next_multiple(std::uint64_t time, std::uint64_t interval) {
  return (time / interval + 1) * interval;
}

double accepted_share(const Counters& counters) {
  return static_cast<double>(counters.accepted) / static_cast<double>(counters.trials);
}

}  // namespace

Recorder::Recorder(const RunOptions& options, const System& system, std::uint64_t sweep)
    : options_(options),
      system_(system),
      outline_{to_diameters(system.sides()), system.parameters.disks},
      selection_(select_measurements(options.measure, system.parameters)),
      tracer_stride_(tracer_stride(system.parameters.disks, options.measure.tracers)),
      history_(
          options, system,
          system.parameters.interacting() && (selection_.structure || decides_for_itself(options)),
          sweep) {
  if (!*options.stopping.automatic_warmup) warmup_ = options.warmup;
  if (selection_.structure) structure_.emplace(*selection_.structure);
  if (selection_.motion) motion_.emplace(*selection_.motion);
  sums_suffice_ = structure_ && structure_->census_distance();
}

bool Recorder::open_trajectory(const std::filesystem::path& file, const Notify& note) {
  if (options_.trajectory_every == 0) return true;
  const auto warn = [&](const std::string& line) {
    if (note) note("warning: " + line);
  };
  const std::uint64_t written = frames_;
  try {
    frames_ = std::min(written, written > 0 && exists(file) ? count_trajectory_frames(file) : 0);
  } catch (const InputError& error) {
    const auto aside = std::filesystem::path(file).replace_extension("damaged.gsd");
    std::filesystem::rename(file, aside);
    warn(fmt::format("{}; it is now {}", error.what(), aside.string()));
    frames_ = 0;
  }
  if (frames_ < written) {
    warn(fmt::format("{} has {} whole frames of the {} written, so it will have a gap",
                     file.string(), frames_, written));
  }
  trajectory_.emplace(file, frames_);
  return frames_ == written;
}

void Recorder::delegate_to(Engine& engine) {
  if (!engine.makes_sums()) return;
  engine_counts_ = true;
  if (structure_ && selection_.structure->pressure && structure_->needs_only_sums()) {
    // The host's own arithmetic must give φ, since the fit's window follows from its last bit.
    const Snapshot snapshot = to_snapshot({system_, 0, std::vector<Position>(outline_.disks)});
    outline_.packing_fraction = snapshot.packing_fraction();
    outline_.largest_diameter = snapshot.diameters.empty() ? 1 : snapshot.diameters.back();
    sums_suffice_ = true;
  }
  if (!motion_ || !motion_->needs_only_sums() || tracers() > Engine::max_tracers) return;
  tracker_ = &engine;
  for (const auto& [time, frame] : motion_->origins()) {
    const FrameUse use{.time = time, .needed_until = motion_->use_of(time).needed_until};
    engine.keep_frame({tracer_stride_, use}, frame);
  }
}

std::uint64_t Recorder::next_frame(std::uint64_t time) const {
  const std::uint64_t even = next_multiple(time, options_.trajectory_every);
  const std::uint64_t since = time % options_.trajectory_every;
  return options_.logarithmic_trajectory ? std::min(even, time - since + next_lag(since)) : even;
}

Recorder::Due Recorder::due(std::uint64_t sweep) const {
  const bool watched =
      history_.with_clusters() && sweep > 0 && history_.next_sample(sweep - 1) == sweep;
  if (!warmup_ || sweep < *warmup_) return {.census = watched};
  const std::uint64_t time = sweep - *warmup_;
  const bool structure = structure_ && time % options_.sample_every == 0;
  return {.census = watched || (structure && sums_suffice_ && selection_.structure->clusters),
          .structure = structure,
          .motion = motion_ && (time == 0 || motion_->next_time(time - 1) == time),
          .frame = options_.trajectory_every > 0 && (time == 0 || next_frame(time - 1) == time)};
}

Leg Recorder::leg_to(std::uint64_t sweep, std::uint64_t sweeps) const {
  const Due needed = due(sweep);
  Leg leg{.sweeps = sweeps, .with_phases = needed.frame};
  if (needed.motion && tracker_ != nullptr) {
    leg.tracking = {tracer_stride_, motion_->use_of(sweep - *warmup_)};
  } else if (needed.motion) {
    leg.stride = tracer_stride_;
  }
  if (needed.census && engine_counts_)
    leg.contact_distance = structure::contact_distance(*options_.measure.contact_gap);
  if (needed.structure && sums_suffice_ && selection_.structure->pressure)
    leg.contact_fit = structure::contact_fit(outline_);
  if (needs_snapshot(needed) || history_.needs_positions(sweep)) leg.stride = 1;
  return leg;
}

Leg Recorder::next_leg(std::uint64_t sweep, std::uint64_t most_sweeps) const {
  // The history's samples include the end of the warm-up.
  std::uint64_t end = history_.next_sample(sweep);
  if (warmup_ && sweep >= *warmup_) {
    const std::uint64_t time = sweep - *warmup_;
    std::uint64_t next = next_multiple(time, acceptance_interval);
    if (structure_) next = std::min(next, next_multiple(time, options_.sample_every));
    if (motion_) next = std::min(next, motion_->next_time(time));
    if (options_.trajectory_every > 0) next = std::min(next, next_frame(time));
    end = std::min(end, *warmup_ + next);
  }
  const std::uint64_t sweeps = std::min(end - sweep, most_sweeps);
  return leg_to(sweep + sweeps, sweeps);
}

std::optional<Leg> Recorder::opening_leg() const {
  return warmup_ == history_.sweep() && !opened_ ? std::optional(leg_to(*warmup_, 0))
                                                 : std::nullopt;
}

void Recorder::count(const Sample& sample) {
  counters_ += sample.counters;
  recent_ += sample.counters;
  engine_seconds_ += sample.seconds;
  if ((sample.sweep - *warmup_) % acceptance_interval == 0 && recent_.trials > 0) {
    acceptance_.add(accepted_share(std::exchange(recent_, {})));
  }
}

void Recorder::record(Sample sample) {
  opened_ = warmup_ && sample.sweep >= *warmup_;
  if (opened_ && sample.sweep > *warmup_) count(sample);
  const Due needed = due(sample.sweep);
  if (needed.motion) record_motion(sample);

  Snapshot snapshot;
  if (needs_snapshot(needed)) {
    State state{system_, sample.sweep, std::move(sample.positions), std::move(sample.phases)};
    snapshot = to_snapshot(state);
    sample.positions = std::move(state.positions);
  }
  structure::SharedFrame shared(snapshot, *options_.measure.contact_gap);
  if (needed.census && !engine_counts_) sample.census = census_of(shared.clusters());
  history_.add(sample);
  if (needed.structure && sums_suffice_)
    structure_->add(outline_, {std::move(sample.census), sample.contacts});

  if (!measures_snapshot(needed)) return;
  if (background_threads_ == 0) return record_snapshot(shared, needed);
  if (background_.valid()) background_.get();
  background_ = std::async(std::launch::async, [this, needed, frame = std::move(snapshot)] {
    omp_set_num_threads(background_threads_);
    structure::SharedFrame own(frame, *options_.measure.contact_gap);
    record_snapshot(own, needed);
  });
}

void Recorder::record_motion(const Sample& sample) {
  const std::uint64_t time = sample.sweep - *warmup_;
  const std::uint64_t count = tracers();
  if (tracker_ != nullptr) return motion_->add(time, count, sample.displacements);
  const std::size_t step = sample.positions.size() > count ? tracer_stride_ : 1;
  std::vector<Vec2> frame(count);
  run_pieces(count, count, [&](Range piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i)
      frame[i] = to_diameters(sample.positions[i * step]);
  });
  motion_->add(time, frame);
}

void Recorder::record_snapshot(structure::SharedFrame& frame, Due due) {
  if (due.structure && !sums_suffice_) structure_->add(frame);
  if (!due.frame) return;
  Clusters clusters;
  if (system_.parameters.interacting()) clusters = frame.clusters_by_id();
  trajectory_->append(frame.snapshot(), clusters.labels);
  ++frames_;
}

void Recorder::settle() {
  if (background_.valid()) background_.get();
  if (trajectory_) trajectory_->sync();
  if (tracker_ == nullptr) return;
  for (auto& [time, frame] : motion_->origins()) {
    if (frame.empty()) frame = tracker_->kept_frame(time);
  }
}

Report Recorder::report() {
  if (background_.valid()) background_.get();
  return report_with(structure_ ? &*structure_ : nullptr);
}

Report Recorder::report_with(const StructureAnalysis* structure) const {
  Report report;
  if (counters_.trials > 0) {
    const double error = acceptance_.estimate().value_or(Estimate{0, std::nan("")}).error;
    report.results["acceptance"] = Estimate{accepted_share(counters_), error};
    // Free disks accept every move, so theirs is exact.
    if (system_.parameters.interacting())
      weigh_samples(report, "acceptance", acceptance_.block_means());
  }
  if (motion_) motion_->write_results_to(report);
  if (structure != nullptr) structure->write_results_to(report);
  list_unmeasured(report,
                  system_.parameters.interacting() ? nullptr : "not defined for free disks");
  if (history_.reaches_back_to(*warmup_)) history_.widen_errors(report, *warmup_);
  return report;
}

std::vector<std::string> Recorder::warnings_without_history() const {
  Report report;
  if (motion_) motion_->write_to(report);
  if (structure_) structure_->write_to(report);
  if (acceptance_.drifts()) {
    report.warnings.emplace_back(
        "the acceptance still drifts: the run is not steady; raise --warmup");
  }
  return report.warnings;
}

void Recorder::summarise(const State& state, RunSummary& summary) const {
  summary.counters = counters_;
  summary.engine_seconds = engine_seconds_;
  summary.warmup_sweeps = std::min(warmup_.value_or(state.sweep), state.sweep);
  Report& report = summary.report;
  if (warmup_ != summary.warmup_sweeps) return list_unmeasured(report, "the warm-up is not over");

  if (structure_ && state.sweep - *warmup_ < options_.sample_every) {
    // With room for only one sample, the last state says more than the first.
    StructureAnalysis last(*selection_.structure);
    last.add(to_snapshot(state));
    report = report_with(&last);
  } else {
    report = report_with(structure_ ? &*structure_ : nullptr);
  }
  summary.steady = true;
  if (history_.reaches_back_to(*warmup_)) return;
  const std::vector<std::string> others =
      std::exchange(report.warnings, warnings_without_history());
  summary.steady = report.warnings == others;
}

void Recorder::transfer(Archive& archive) {
  archive(opened_, counters_, engine_seconds_, recent_, acceptance_, frames_);
  if (structure_) archive(*structure_);
  if (motion_) archive(*motion_);
  archive(history_);
  if (archive.format() == 1 || !*options_.stopping.automatic_warmup) return;
  archive(warmup_);
  Archive::require(warmup_.value_or(0) <= history_.sweep());
}

}  // namespace activedisks
