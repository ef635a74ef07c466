#include "run/sampler.hpp"

#include <algorithm>

#include "analysis/motion/frame_pair.hpp"
#include "analysis/structure/checks.hpp"
#include "analysis/structure/pressure.hpp"

namespace activedisks {

Sampler::Sampler(const RunOptions& options, Recorder& recorder, Engine& engine,
                 std::optional<TrajectoryWriter> trajectory, int background_threads)
    : recorder_(recorder),
      engine_(engine),
      timetable_(options, recorder),
      contact_gap_(options.measure.contact_gap.value()),
      tracer_stride_(tracer_stride(options)),
      outline_{to_diameters(engine.system().sides()), options.disks.value()},
      sums_suffice_(recorder.structure &&
                    (engine.makes_sums() ? recorder.structure->needs_only_sums()
                                         : recorder.structure->census_distance().has_value())),
      engine_tracks_(engine.makes_sums() && recorder.motion && recorder.motion->needs_only_sums() &&
                     tracers() <= Engine::max_tracers),
      trajectory_(std::move(trajectory)) {
  if (background_threads > 0) background_.emplace(background_threads);
  if (sums_suffice_ && needs(Need::contact_sums)) {
    // The host's own arithmetic must give φ, since the fit's window follows from its last bit.
    const Snapshot snapshot =
        to_snapshot({engine.system(), 0, std::vector<Position>(outline_.disks)});
    outline_.packing_fraction = snapshot.packing_fraction();
    outline_.largest_diameter = snapshot.largest_diameter();
  }
  if (!engine_tracks_) return;
  for (const auto& [time, frame] : recorder.motion->origins()) {
    const FrameUse use{.time = time, .needed_until = recorder.motion->use_of(time).needed_until};
    engine.keep_frame({tracer_stride_, use}, frame);
  }
}

bool Sampler::needs_snapshot(Due due) const {
  return measures_snapshot(due) || (needs_census(due) && !engine_.makes_sums()) ||
         (due.motion && needs(Need::displacements_and_neighbours));
}

Leg Sampler::leg_to(std::uint64_t sweep, std::uint64_t sweeps) const {
  const Due due = timetable_.due(sweep);
  Leg leg{
      .sweeps = sweeps,
      .with_phases = due.trajectory || (measures_frame(due) && needs(Need::positions_and_steps))};
  if (due.motion && engine_tracks_) {
    leg.tracking = {tracer_stride_, recorder_.motion->use_of(measured(sweep))};
  }
  const std::uint64_t since_stages = sweep - recorder_.end_of_stages();
  const bool weighs = !recorder_.in_stage() && recorder_.history().needs_tracers(since_stages);
  if ((due.motion && !engine_tracks_) || due.ageing || weighs) leg.stride = tracer_stride_;
  if (needs_census(due) && engine_.makes_sums())
    leg.contact_distance = structure::contact_distance(contact_gap_);
  if (measures_frame(due) && sums_suffice_ && needs(Need::contact_sums))
    leg.contact_fit = structure::contact_fit(outline_);
  const bool watches_start =
      !recorder_.in_stage() && recorder_.history().needs_positions(since_stages);
  if (needs_snapshot(due) || watches_start) leg.stride = 1;
  return leg;
}

Leg Sampler::next_leg(std::uint64_t sweep, std::uint64_t most_sweeps) const {
  const std::uint64_t sweeps = std::min(timetable_.next_sample(sweep) - sweep, most_sweeps);
  return leg_to(sweep + sweeps, sweeps);
}

std::optional<Leg> Sampler::opening_leg() const {
  if (!recorder_.lacks_sample()) return std::nullopt;
  return leg_to(recorder_.sweep(), 0);
}

void Sampler::record(Sample sample) {
  const Due due = timetable_.due(sample.sweep);
  std::shared_ptr<const Snapshot> snapshot = no_snapshot_;
  if (needs_snapshot(due)) {
    State state{engine_.system(), sample.sweep, std::move(sample.positions),
                std::move(sample.phases)};
    snapshot = std::make_shared<Snapshot>(to_snapshot(state));
    sample.positions = std::move(state.positions);
  }
  if (due.motion) record_motion(sample, snapshot);
  if (due.ageing)
    recorder_.ageing.add(tracers_in(sample, sample.sweep - recorder_.end_of_stages()));
  structure::SharedFrame shared(*snapshot, contact_gap_);
  if (needs_census(due) && !engine_.makes_sums()) sample.census = census_of(shared.clusters());
  recorder_.count(sample);
  const Report recent = due.row ? recorder_.take_recent_acceptance() : Report();
  if (sums_suffice_ || !measures_frame(due)) {
    // The rows go in order, so any that is still in the background comes first.
    if (due.row && !sums_suffice_) wait();
    const structure::FrameSums sums{std::move(sample.census), sample.contacts};
    measure([&](StructureAnalysis& analysis) { analysis.add(outline_, sums); }, due, sample.sweep,
            recent);
  }

  if (!measures_snapshot(due)) return;
  if (!background_) return record_snapshot(shared, due, recent);
  background_->start([this, due, snapshot, recent] {
    structure::SharedFrame own(*snapshot, contact_gap_);
    record_snapshot(own, due, recent);
  });
}

void Sampler::measure(const TimeSeries::ShowFrame& show, Due due, std::uint64_t sweep,
                      const Report& recent) {
  if (due.structure) show(recorder_.structure.value());
  if (due.row) recorder_.series.add(sweep, show, recent, &engine_.system().parameters);
}

TimedFrame Sampler::tracers_in(const Sample& sample, std::uint64_t time) const {
  const std::uint64_t count = tracers();
  TimedFrame frame{.time = time,
                   .positions = std::vector<Vec2>(count),
                   .surroundings = {.disks = outline_.disks}};
  const std::size_t step = sample.positions.size() > count ? tracer_stride_ : 1;
  run_pieces(count, count, [&](Range piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i)
      frame.positions[i] = to_diameters(sample.positions[i * step]);
  });
  frame.surroundings.empty_box.set_sides(outline_.box);
  frame.surroundings.empty_box.set_environment(recorder_.selection().subject.environment);
  return frame;
}

void Sampler::record_motion(const Sample& sample, const std::shared_ptr<const Snapshot>& whole) {
  const std::uint64_t time = measured(sample.sweep);
  if (engine_tracks_) return recorder_.motion->add(time, tracers(), sample.displacements);
  TimedFrame frame = tracers_in(sample, time);
  if (needs(Need::displacements_and_neighbours)) {
    frame.surroundings.whole = whole;
    for (std::uint32_t i = 0; i < frame.positions.size(); ++i)
      frame.surroundings.places.push_back(i * tracer_stride_);
  }
  recorder_.motion->add(std::move(frame));
}

void Sampler::record_snapshot(structure::SharedFrame& frame, Due due, const Report& recent) {
  if (measures_frame(due) && !sums_suffice_) {
    measure([&](StructureAnalysis& analysis) { analysis.add(frame); }, due, frame.snapshot().time,
            recent);
  }
  if (!due.trajectory) return;
  Clusters clusters;
  if (engine_.system().parameters.interacting()) clusters = frame.clusters_by_id();
  trajectory_->append(frame.snapshot(), clusters.labels);
  ++recorder_.trajectory_frames;
}

void Sampler::wait() {
  if (background_) background_->wait();
}

void Sampler::settle() {
  wait();
  if (trajectory_) trajectory_->sync();
  if (!engine_tracks_) return;
  for (auto& [time, frame] : recorder_.motion->origins()) {
    if (frame.empty()) frame = engine_.kept_frame(time);
  }
}

}  // namespace activedisks
