#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/report.hpp"
#include "activedisks/sums.hpp"
#include "activedisks/vec2.hpp"

namespace activedisks {

struct Selection;
struct TimedFrame;

struct MotionOptions {
  /// MSD and the diffusion constant are always measured. This adds F_s(q, t), t_r(q) and D t_r.
  bool scattering = false;
  /// This adds G_s(x, t) and the non-Gaussian parameter.
  bool van_hove = false;
  /// Where F_s(q, t) is measured.
  std::vector<double> wave_numbers{1.2};
  /// Motion is not called diffusive until well past this time. Zero where it is unknown.
  double persistence_time = 0;
  /// The time between origins for the short lags. Sampling costs time, so a live run spaces them.
  std::uint64_t origin_spacing = 50;
  /// For two species: how many of the positions, the last ones, are B. This adds the MSD, D and F_s
  /// of each.
  std::optional<std::uint64_t> disks_b{};
  /// Measures every displacement from that of the disks' centre of mass.
  bool remove_drift = false;
  /// For a tracking table, whose disks are few or short-lived: every pair of frames counts, and the
  /// errors are taken between tracks. TrajectoryMotion sets it by itself if the labels change.
  bool tracks = false;
};

/// The first of 1, 2, 3, 5, 7, 10, 20, 30, … above `lag`, or the largest integer if none is.
std::uint64_t next_lag(std::uint64_t lag);

/// Displacements over many time origins at log-spaced lags, for a run that can supply any frame
/// it is asked for. Times count from the first frame. It holds about seven frames a decade.
class MotionAnalysis {
 public:
  explicit MotionAnalysis(MotionOptions options);
  /// For the library itself.
  static MotionAnalysis of(const Selection& selection);
  MotionAnalysis(MotionAnalysis&&) noexcept;
  MotionAnalysis& operator=(MotionAnalysis&&) noexcept;
  ~MotionAnalysis();

  /// The first time after `time` whose frame is needed. It never depends on the run's length.
  std::uint64_t next_time(std::uint64_t time) const;
  /// The same disks every time, unwrapped. Times increase, from 0. Other frames are ignored.
  void add(std::uint64_t time, std::span<const Vec2> positions);
  /// For the library itself.
  void add(TimedFrame frame);

  // The frames may stay elsewhere, as on a GPU, if sums over them are enough.

  bool needs_only_sums() const;
  /// For time 0, or one that `next_time` gives.
  FrameUse use_of(std::uint64_t time) const;
  /// In place of a frame of `disks`: its sums, by origin and then by group.
  void add(std::uint64_t time, std::uint64_t disks, std::span<const DisplacementSums> sums);
  /// The frames that are still needed, by time. Those that came as sums are empty, and must be
  /// filled in before `transfer`, or before a frame is added.
  std::map<std::uint64_t, std::vector<Vec2>>& origins();

  void write_to(Report& report) const;
  /// For a caller who knows the state's past: no warning of a trend, and no error withheld.
  void write_results_to(Report& report) const;
  /// The running sums, not the options.
  void transfer(Archive& archive);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The same measurements on whatever frames a file holds: equally spaced, log-spaced in repeating
/// blocks, or irregular. The lags follow from the frames' times, and are in the same units.
class TrajectoryMotion {
 public:
  /// `origin_spacing` is not used: frames that are already there cost nothing to sample.
  explicit TrajectoryMotion(MotionOptions options);
  /// For the library itself. FrameAnalysis offers every measurement by name.
  static TrajectoryMotion of(const Selection& selection);
  TrajectoryMotion(TrajectoryMotion&&) noexcept;
  TrajectoryMotion& operator=(TrajectoryMotion&&) noexcept;
  ~TrajectoryMotion();

  /// The same disks every time, unwrapped, at increasing times. Any other frame is refused with
  /// an InputError and changes nothing.
  void add(std::uint64_t time, std::span<const Vec2> positions);
  /// For disks that come and go: a pair of frames counts those that are in both. The labels
  /// increase, and if there are two species, B's are `first_label_b` and above.
  void add(std::uint64_t time, std::span<const Vec2> positions,
           std::span<const std::uint64_t> labels);
  static constexpr std::uint64_t first_label_b = std::uint64_t{1} << 63;
  /// For the library itself.
  void add(TimedFrame latest);

  void write_to(Report& report) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// The measurements on one pair of frames, with errors from groups of disks.

/// ⟨|Δr|²⟩
Estimate mean_squared_displacement(std::span<const Vec2> from, std::span<const Vec2> to);
/// F_s(q) = ⟨J0(q |Δr|)⟩, the mean of exp(i q·Δr) over the directions of q.
Estimate self_scattering(std::span<const Vec2> from, std::span<const Vec2> to, double wave_number);
/// α₂ = ⟨|Δr|⁴⟩ / 2⟨|Δr|²⟩² − 1
Estimate non_gaussian_parameter(std::span<const Vec2> from, std::span<const Vec2> to);
/// G_s(x) = ⟨δ(x − |Δx|)⟩ over both axes, as the columns x_low, x_high, x, g_s and error.
Table van_hove(std::span<const Vec2> from, std::span<const Vec2> to);

}  // namespace activedisks
