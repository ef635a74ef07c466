#include <fmt/format.h>

#include <numeric>
#include <optional>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "analysis/motion/frame_pairing.hpp"

namespace activedisks {
namespace {

/// It takes this many frames to see that the first is out of step.
constexpr std::size_t opening_frames = 5;
/// If the labels change within this many positions, the earlier frames count as tracks too.
constexpr std::size_t opening_positions = FramePairing::most_kept / 4;

/// Whether all but the first frame are equally spaced, as when a program saves its initial state
/// and then every multiple of some step. Lags counted from that frame would never recur.
bool first_is_out_of_step(const std::vector<TimedFrame>& frames) {
  const auto interval = [&](std::size_t i) { return frames[i + 1].time - frames[i].time; };
  return interval(0) != interval(1) && interval(1) == interval(2) && interval(2) == interval(3);
}

std::vector<std::uint64_t> labels_in_order(TracerGroups disks) {
  std::vector<std::uint64_t> labels(disks.disks);
  const auto first_b = labels.end() - static_cast<std::ptrdiff_t>(disks.disks_b);
  std::iota(labels.begin(), first_b, std::uint64_t{0});
  std::iota(first_b, labels.end(), TrajectoryMotion::first_label_b);
  return labels;
}

}  // namespace

struct TrajectoryMotion::State {
  Dynamics dynamics;
  FramePairing pairing{};
  /// The time of the first frame that is measured.
  std::optional<std::uint64_t> start{};
  std::uint64_t frames = 0;
  std::uint64_t latest_time = 0;
  std::size_t disks = 0;
  std::vector<std::uint64_t> first_labels;
  /// Every frame so far, for as long as later ones may change how they are to be measured.
  std::vector<TimedFrame> opening;
  std::optional<std::uint64_t> skipped_time;

  bool has_tracks() const { return dynamics.selection().subject.tracks; }

  void measure(TimedFrame frame) {
    start = start.value_or(frame.time);
    frame.time -= *start;
    pairing.advance(frame.time, has_tracks() ? frame.positions.size() : 0);
    dynamics.add(std::move(frame), pairing);
  }

  void start_over() {
    dynamics = Dynamics(dynamics.selection());
    pairing = {};
    start.reset();
    for (const TimedFrame& frame : opening) {
      if (frame.time != skipped_time) measure(frame);
    }
  }

  void keep_while_useful(TimedFrame frame) {
    const bool may_become_tracks =
        !has_tracks() && !first_labels.empty() && frames * disks <= opening_positions;
    // Without its whole frame, a pair is left out of what needs neighbours, and of nothing else.
    if (frames > opening_frames && frames * frame.surroundings.disks > opening_positions)
      frame.surroundings.whole.reset();
    if (frames <= opening_frames || may_become_tracks) return opening.push_back(std::move(frame));
    opening.clear();
  }
};

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is released.
TrajectoryMotion::TrajectoryMotion(MotionOptions options)
    : state_(std::make_unique<State>(State{Dynamics(selection_of(options))})) {}

TrajectoryMotion TrajectoryMotion::of(const Selection& selection) {
  TrajectoryMotion motion({});
  motion.state_->dynamics = Dynamics(selection);
  return motion;
}

TrajectoryMotion::TrajectoryMotion(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion& TrajectoryMotion::operator=(TrajectoryMotion&&) noexcept = default;
TrajectoryMotion::~TrajectoryMotion() = default;

void TrajectoryMotion::add(std::uint64_t time, std::span<const Vec2> positions) {
  add(time, positions, {});
}

void TrajectoryMotion::add(std::uint64_t time, std::span<const Vec2> positions,
                           std::span<const std::uint64_t> labels) {
  add({time, {positions.begin(), positions.end()}, {labels.begin(), labels.end()}});
}

void TrajectoryMotion::add(TimedFrame latest) {
  State& state = *state_;
  const auto& [time, positions, labels, surroundings] = latest;
  const bool labelled = !labels.empty();
  if (positions.empty()) throw InputError("motion needs at least one disk");
  if ((labelled && labels.size() != positions.size()) ||
      (state.frames > 0 && labelled == state.first_labels.empty())) {
    throw InputError("motion needs a label for every disk of every frame, or none");
  }
  if (state.frames > 0) {
    check_frame_order(state.latest_time, labelled ? positions.size() : state.disks, time,
                      positions.size());
  }
  if (state.frames == 0) state.first_labels = latest.labels;
  if (!state.has_tracks() && latest.labels != state.first_labels) {
    state.dynamics.follow_tracks();
    if (!state.opening.empty()) state.start_over();
  }
  if (state.has_tracks() && !labelled)
    latest.labels = labels_in_order(state.dynamics.groups_of(positions.size()));

  state.measure(latest);
  ++state.frames;
  state.latest_time = time;
  state.disks = positions.size();
  state.keep_while_useful(std::move(latest));
  if (state.frames != opening_frames || !first_is_out_of_step(state.opening)) return;
  state.skipped_time = state.opening.front().time;
  state.start_over();
}

void TrajectoryMotion::write_to(Report& report) const {
  state_->dynamics.write_to(report);
  if (const auto skipped = state_->skipped_time) {
    report.warnings.push_back(fmt::format(
        "the first frame, at time {}, is out of step with the rest and is left out of the dynamics",
        *skipped));
  }
}

}  // namespace activedisks
