#pragma once

#include <string>

#include "analysis/catalog.hpp"
#include "analysis/motion/lag_averages.hpp"
#include "analysis/statistics.hpp"

namespace activedisks {

/// The running averages of one family of results, over pairs of frames.
class MotionMeasurement {
 public:
  virtual ~MotionMeasurement() = default;
  virtual void add(const FramePair& pair) = 0;
  /// For one that needs more of an origin than its tracers: a frame becomes one, or ceases to be.
  virtual void keep_origin(const TimedFrame& /*frame*/) {}
  virtual void forget_origin(std::uint64_t /*time*/) {}

  virtual void write_to(Report& report) const = 0;
  /// A warning, if the origins plainly trend.
  virtual std::string drift() const { return {}; }
  virtual void transfer(Archive& archive) = 0;
};

/// A statistic, or why the data cannot support it.
struct Derived {
  LagStatistic statistic;
  std::string obstacle;

  /// `combine(this, other)`, or the first obstacle.
  template <class Combine>
  Derived with(const Derived& other, Combine combine) const {
    if (!statistic || !other.statistic) return statistic ? other : *this;
    return {[=, one = statistic](const LagMeans& means) {
              return combine(one(means), other.statistic(means));
            },
            {}};
  }

  Estimate estimate(const LagAverages& averages) const {
    return statistic ? averages.estimate(statistic) : Estimate{not_a_number, not_a_number};
  }

  void write_to(Report& report, const std::string& key, const LagAverages& averages) const {
    report.results[key] = statistic ? std::optional(estimate(averages)) : std::nullopt;
    if (statistic) return;
    report.missing[key] = averages.is_of_absent_species()
                              ? "none of the disks that are followed is of this species"
                              : obstacle;
  }
};

}  // namespace activedisks
