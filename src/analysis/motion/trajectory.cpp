#include <fmt/format.h>

#include <optional>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "analysis/motion/frame_pairing.hpp"
#include "analysis/motion/motion_report.hpp"

namespace activedisks {

struct TimedFrame {
  std::uint64_t time;
  std::vector<Vec2> positions;
  /// Empty if every frame has the same disks.
  std::vector<std::uint64_t> labels;
};

/// The measurements from one first frame on.
struct FrameStream {
  LagAverages averages;
  std::optional<std::uint64_t> start;
  FramePairing pairing;
  /// By the time since the start.
  std::map<std::uint64_t, TimedFrame> origins;

  void add(const TimedFrame& frame) {
    if (!start) start = frame.time;
    const std::uint64_t now = frame.time - *start;
    pairing.advance(now);
    for (const auto& [origin, earlier] : origins) {
      if (pairing.compares(origin, now)) compare(origin, earlier, frame);
    }
    std::erase_if(origins, [&](const auto& entry) { return !pairing.needs(entry.first, now); });
    if (pairing.needs(now, now)) origins.emplace(now, frame);
  }

  void compare(std::uint64_t origin, const TimedFrame& from, const TimedFrame& to) {
    const std::uint64_t lag = to.time - from.time;
    if (to.labels.empty()) return averages.add(origin, lag, from.positions, to.positions);
    std::vector<Vec2> before;
    std::vector<Vec2> after;
    std::uint64_t disks_b = 0;
    for (std::size_t i = 0, j = 0; j < to.labels.size(); ++j) {
      while (i < from.labels.size() && from.labels[i] < to.labels[j]) ++i;
      if (i == from.labels.size() || from.labels[i] != to.labels[j]) continue;
      before.push_back(from.positions[i]);
      after.push_back(to.positions[j]);
      if (averages.options().disks_b && to.labels[j] >= TrajectoryMotion::first_label_b) ++disks_b;
    }
    averages.add(origin, lag, before, after, {after.size(), disks_b});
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
  bool labelled = false;
  std::vector<TimedFrame> opening;
  std::optional<std::uint64_t> skipped_time;
};

TrajectoryMotion::TrajectoryMotion(MotionOptions options)
    : state_(std::make_unique<State>(State{{LagAverages(std::move(options))}})) {}
TrajectoryMotion::TrajectoryMotion(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion& TrajectoryMotion::operator=(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion::~TrajectoryMotion() = default;

void TrajectoryMotion::add(std::uint64_t time, std::span<const Vec2> positions) {
  add(time, positions, {});
}

void TrajectoryMotion::add(std::uint64_t time, std::span<const Vec2> positions,
                           std::span<const std::uint64_t> labels) {
  State& state = *state_;
  const bool labelled = !labels.empty();
  if (positions.empty()) throw InputError("motion needs at least one disk");
  if ((labelled && labels.size() != positions.size()) ||
      (state.frames > 0 && labelled != state.labelled)) {
    throw InputError("motion needs a label for every disk of every frame, or none");
  }
  if (state.frames > 0) {
    check_frame_order(state.latest_time, labelled ? positions.size() : state.disks, time,
                      positions.size());
  }
  TimedFrame latest{time, {positions.begin(), positions.end()}, {labels.begin(), labels.end()}};
  state.stream.add(latest);
  state.latest_time = time;
  state.disks = positions.size();
  state.labelled = labelled;

  if (++state.frames > opening_frames) return;
  state.opening.push_back(std::move(latest));
  if (state.frames < opening_frames) return;

  const std::vector<TimedFrame> opening = std::move(state.opening);
  if (!first_is_out_of_step(opening)) return;
  state.skipped_time = opening.front().time;
  state.stream = FrameStream{LagAverages(state.stream.averages.options())};
  for (const TimedFrame& frame : std::span(opening).subspan(1)) {
    state.stream.add(frame);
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
