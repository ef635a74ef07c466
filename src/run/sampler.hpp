#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "activedisks/files.hpp"
#include "analysis/structure/measurement.hpp"
#include "run/background.hpp"
#include "run/timetable.hpp"

namespace activedisks {

/// Asks an engine for the least that each sample needs, and takes that to the measurements. What a
/// GPU can sum by itself stays there.
class Sampler {
 public:
  /// For one stage. The first three must outlive it. With `background_threads`, it measures frames
  /// on those.
  Sampler(const RunOptions& options, Recorder& recorder, Engine& engine,
          std::optional<TrajectoryWriter> trajectory = {}, int background_threads = 0);

  /// The leg from `sweep` to the next sweep that needs a sample, or of `most_sweeps`.
  Leg next_leg(std::uint64_t sweep, std::uint64_t most_sweeps) const;
  /// The leg of no sweeps that opens a stage or the measurements, if no leg has led up to them.
  std::optional<Leg> opening_leg() const;
  /// Every leg's sample, in order.
  void record(Sample sample);

  /// Waits until every sample has been measured.
  void wait();
  /// It also puts every frame on the disk, and every time origin on the host. No leg may be under
  /// way.
  void settle();

 private:
  bool needs(Need need) const { return recorder_.selection().needs(need); }
  bool measures_frame(Due due) const {
    return due.structure || (due.row && recorder_.series.needs_frames());
  }
  bool needs_census(Due due) const {
    return due.census || (measures_frame(due) && sums_suffice_ && needs(Need::census));
  }
  bool measures_snapshot(Due due) const {
    return due.trajectory || (measures_frame(due) && !sums_suffice_);
  }
  bool needs_snapshot(Due due) const;
  std::uint64_t tracers() const {
    return Leg{.stride = tracer_stride_}.sample_size(outline_.disks);
  }
  Leg leg_to(std::uint64_t sweep, std::uint64_t sweeps) const;
  void record_motion(const Sample& sample, const std::shared_ptr<const Snapshot>& whole);
  TimedFrame tracers_in(const Sample& sample, std::uint64_t time) const;
  /// For the means and for the row, whichever are due.
  void measure(const TimeSeries::ShowFrame& show, Due due, std::uint64_t sweep,
               const Report& recent);
  void record_snapshot(structure::SharedFrame& frame, Due due, const Report& recent);
  /// The sweeps since the warm-up.
  std::uint64_t measured(std::uint64_t sweep) const {
    return sweep - recorder_.end_of_stages() - recorder_.warmup().value();
  }

  Recorder& recorder_;
  Engine& engine_;
  Timetable timetable_;
  double contact_gap_;
  std::uint32_t tracer_stride_;
  /// What the sums of a frame leave out.
  structure::System outline_;
  /// Whether the structure is measured from sums, and not from snapshots.
  bool sums_suffice_;
  /// Whether the engine keeps the time origins, and sums the displacements.
  bool engine_tracks_;
  /// For the many samples that need none.
  std::shared_ptr<const Snapshot> no_snapshot_ = std::make_shared<Snapshot>();
  std::optional<TrajectoryWriter> trajectory_;
  /// Last, so that it is joined before what it uses is destroyed.
  std::optional<Background> background_;
};

}  // namespace activedisks
