#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "analysis/motion/dynamics.hpp"
#include "analysis/motion/ladder.hpp"

namespace activedisks {
namespace {

constexpr std::uint64_t never = std::numeric_limits<std::uint64_t>::max();

/// The first of offset, offset + stride, offset + 2 stride, … after `time`.
std::uint64_t next_on_grid(std::uint64_t time, std::uint64_t offset, std::uint64_t stride) {
  if (time < offset) return offset;
  const std::uint64_t wait = stride - (time - offset) % stride;
  return time > never - wait ? never : time + wait;
}

}  // namespace

/// Each lag of the ladder has an origin every max(spacing, its decade) sweeps.
class LivePairing : public Pairing {
 public:
  explicit LivePairing(std::uint64_t spacing) : spacing_(spacing) {
    if (spacing < 1 || spacing > 1'000'000'000'000) {
      throw InputError(fmt::format("the origin spacing must be from 1 to 1e12, not {}", spacing));
    }
  }

  std::vector<std::uint64_t> origins_of(std::uint64_t time) const override {
    std::vector<std::uint64_t> origins;
    for (std::uint64_t lag = 1; lag <= time && lag < never; lag = next_lag(lag)) {
      if ((time - lag) % stride(lag) == 0) origins.insert(origins.begin(), time - lag);
    }
    return origins;
  }

  bool needs(std::uint64_t origin, std::uint64_t time) const override {
    // An origin that misses one power of ten misses all the higher ones.
    for (std::uint64_t lag = next_lag(time - origin);; lag = next_lag(lag)) {
      if (origin % stride(lag) == 0) return true;
      if (decade_of(lag) >= spacing_) return false;
    }
  }

  std::uint64_t next_time(std::uint64_t time) const {
    std::uint64_t next = next_on_grid(time, 0, spacing_);
    std::uint64_t lag = 1;
    for (; decade_of(lag) < spacing_; lag = next_lag(lag)) {
      next = std::min(next, next_on_grid(time, lag, spacing_));
    }
    // The longer lags all start and end on multiples of this power of ten.
    return std::min(next, next_on_grid(time, 0, lag));
  }

  FrameUse use_of(std::uint64_t time) const {
    FrameUse use{time, origins_of(time), time == 0 ? never : time};
    while (use.needed_until < never && needs(time, use.needed_until)) {
      use.needed_until = time + next_lag(use.needed_until - time);
    }
    return use;
  }

 private:
  std::uint64_t stride(std::uint64_t lag) const { return std::max(spacing_, decade_of(lag)); }

  std::uint64_t spacing_;
};

std::uint64_t next_lag(std::uint64_t lag) {
  const std::uint64_t decade = decade_of(lag);
  for (const std::uint64_t rung : {1, 2, 3, 5, 7, 10}) {
    if (rung > lag / decade) return decade > never / rung ? never : rung * decade;
  }
  return never;
}

struct MotionAnalysis::State {
  LivePairing pairing;
  Dynamics dynamics;
};

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is released.
MotionAnalysis::MotionAnalysis(MotionOptions options)
    : state_(std::make_unique<State>(
          State{LivePairing(options.origin_spacing), Dynamics(selection_of(options))})) {
  if (options.tracks) throw InputError("tracks need labels, which only TrajectoryMotion takes");
}

MotionAnalysis MotionAnalysis::of(const Selection& selection) {
  MotionOptions options;
  options.origin_spacing = selection.options.origin_every.value_or(options.origin_spacing);
  MotionAnalysis analysis(options);
  analysis.state_->dynamics = Dynamics(selection);
  return analysis;
}

MotionAnalysis::MotionAnalysis(MotionAnalysis&&) noexcept = default;
MotionAnalysis& MotionAnalysis::operator=(MotionAnalysis&&) noexcept = default;
MotionAnalysis::~MotionAnalysis() = default;

std::uint64_t MotionAnalysis::next_time(std::uint64_t time) const {
  return state_->pairing.next_time(time);
}

void MotionAnalysis::add(std::uint64_t time, std::span<const Vec2> positions) {
  add({time, {positions.begin(), positions.end()}});
}

void MotionAnalysis::add(TimedFrame frame) {
  state_->dynamics.add(std::move(frame), state_->pairing);
}

bool MotionAnalysis::needs_only_sums() const {
  return std::ranges::all_of(state_->dynamics.selection().chosen, [](const Described& some) {
    return some->need == Need::displacement_sums;
  });
}

FrameUse MotionAnalysis::use_of(std::uint64_t time) const { return state_->pairing.use_of(time); }

void MotionAnalysis::add(std::uint64_t time, std::uint64_t disks,
                         std::span<const DisplacementSums> sums) {
  if (!needs_only_sums()) throw std::logic_error("these measurements need the frames themselves");
  state_->dynamics.add(time, disks, sums, state_->pairing);
}

std::map<std::uint64_t, std::vector<Vec2>>& MotionAnalysis::origins() {
  return state_->dynamics.origins();
}

void MotionAnalysis::write_to(Report& report) const { state_->dynamics.write_to(report); }

void MotionAnalysis::write_results_to(Report& report) const {
  state_->dynamics.write_results_to(report);
}

void MotionAnalysis::transfer(Archive& archive) { archive(state_->dynamics); }

}  // namespace activedisks
