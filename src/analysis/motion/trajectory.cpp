#include <fmt/format.h>

#include <optional>

#include "activedisks/motion.hpp"
#include "analysis/motion/frame_pairing.hpp"
#include "analysis/motion/motion_report.hpp"

namespace activedisks {

struct TimedFrame {
  std::uint64_t time;
  std::vector<Vec2> positions;
};

/// The measurements from one first frame on.
struct FrameStream {
  LagAverages averages;
  std::optional<std::uint64_t> start;
  FramePairing pairing;
  Origins origins;

  void add(std::uint64_t time, std::span<const Vec2> positions) {
    const std::uint64_t elapsed = time - start.value_or(time);
    pairing.advance(elapsed);
    origins.add(elapsed, positions, pairing, averages);
    start = time - elapsed;
  }
};

namespace {

/// It takes this many frames to see that the first is out of step.
constexpr std::size_t opening_frames = 5;

/// Whether all but the first frame are equally spaced, as when a program saves its initial state
/// and then every multiple of some step. Lags counted from that frame would never recur.
bool first_is_out_of_step(const std::vector<TimedFrame>& frames) {
  const auto interval = [&](std::size_t i) { return frames[i + 1].time - frames[i].time; };
  return interval(0) != interval(1) && interval(1) == interval(2) && interval(2) == interval(3);
}

}  // namespace

struct TrajectoryMotion::State {
  FrameStream stream;
  std::uint64_t frames = 0;
  std::uint64_t latest_time = 0;
  std::size_t disks = 0;
  std::vector<TimedFrame> opening;
  std::optional<std::uint64_t> skipped_time;
};

TrajectoryMotion::TrajectoryMotion(MotionOptions options)
    : state_(std::make_unique<State>(State{{LagAverages(std::move(options))}})) {}
TrajectoryMotion::TrajectoryMotion(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion& TrajectoryMotion::operator=(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion::~TrajectoryMotion() = default;

void TrajectoryMotion::add(std::uint64_t time, std::span<const Vec2> positions) {
  State& state = *state_;
  if (state.frames > 0) check_frame_order(state.latest_time, state.disks, time, positions.size());
  state.stream.add(time, positions);
  state.latest_time = time;
  state.disks = positions.size();

  if (++state.frames > opening_frames) return;
  state.opening.push_back({time, {positions.begin(), positions.end()}});
  if (state.frames < opening_frames) return;

  const std::vector<TimedFrame> opening = std::move(state.opening);
  if (!first_is_out_of_step(opening)) return;
  state.skipped_time = opening.front().time;
  state.stream = FrameStream{LagAverages(state.stream.averages.options())};
  for (const TimedFrame& frame : std::span(opening).subspan(1)) {
    state.stream.add(frame.time, frame.positions);
  }
}

void TrajectoryMotion::write_to(Report& report) const {
  write_motion(state_->stream.averages, report);
  warn_of_drift(state_->stream.averages, report);
  if (const auto skipped = state_->skipped_time) {
    report.warnings.push_back(fmt::format(
        "the first frame, at time {}, is out of step with the rest and is left out of the dynamics",
        *skipped));
  }
}

}  // namespace activedisks
