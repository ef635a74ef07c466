#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "activedisks/errors.hpp"
#include "activedisks/motion.hpp"
#include "analysis/motion/ladder.hpp"
#include "analysis/motion/motion_report.hpp"
#include "analysis/motion/origins.hpp"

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

  bool compares(std::uint64_t origin, std::uint64_t time) const override {
    const std::uint64_t lag = time - origin;
    return next_lag(lag - 1) == lag && origin % stride(lag) == 0;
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
    FrameUse use{.time = time, .needed_until = time == 0 ? never : time};
    for (std::uint64_t lag = 1; lag <= time; lag = next_lag(lag)) {
      if (compares(time - lag, time)) use.origins.insert(use.origins.begin(), time - lag);
    }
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
  LagAverages averages;
  Origins origins;
};

MotionAnalysis::MotionAnalysis(MotionOptions options)
    : state_(std::make_unique<State>(
          State{LivePairing(options.origin_spacing), LagAverages(std::move(options))})) {}
MotionAnalysis::MotionAnalysis(MotionAnalysis&&) noexcept = default;
MotionAnalysis& MotionAnalysis::operator=(MotionAnalysis&&) noexcept = default;
MotionAnalysis::~MotionAnalysis() = default;

std::uint64_t MotionAnalysis::next_time(std::uint64_t time) const {
  return state_->pairing.next_time(time);
}

void MotionAnalysis::add(std::uint64_t time, std::span<const Vec2> positions) {
  state_->origins.add(time, positions, state_->pairing, state_->averages);
}

bool MotionAnalysis::needs_only_sums() const {
  return state_->averages.observables().needs_only_sums();
}

FrameUse MotionAnalysis::use_of(std::uint64_t time) const { return state_->pairing.use_of(time); }

void MotionAnalysis::add(std::uint64_t time, std::uint64_t disks,
                         std::span<const DisplacementSums> sums) {
  if (!needs_only_sums()) throw std::logic_error("these measurements need the frames themselves");
  state_->origins.add(time, disks, sums, state_->pairing, state_->averages);
}

std::map<std::uint64_t, std::vector<Vec2>>& MotionAnalysis::origins() {
  return state_->origins.frames();
}

void MotionAnalysis::write_to(Report& report) const {
  write_results_to(report);
  finish_motion(state_->averages, report);
}

void MotionAnalysis::write_results_to(Report& report) const {
  write_motion(state_->averages, report);
}

void MotionAnalysis::transfer(Archive& archive) { archive(state_->origins, state_->averages); }

}  // namespace activedisks
