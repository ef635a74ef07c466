#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string>
#include <utility>

#include "activedisks/clusters.hpp"
#include "activedisks/series.hpp"
#include "activedisks/sums.hpp"
#include "analysis/catalog.hpp"
#include "analysis/caveats.hpp"
#include "analysis/structure/shared_frame.hpp"

namespace activedisks::structure {

inline constexpr double disk_area = std::numbers::pi / 4;

/// The box and the disks of a frame. It is zero before the first.
struct System {
  Box box{};
  std::uint64_t disks = 0;
  /// A census tells neither.
  double packing_fraction = 0;
  double largest_diameter = 1;

  static System of(const Snapshot& snapshot) {
    return {snapshot.sides(), snapshot.positions.size(), snapshot.packing_fraction(),
            snapshot.largest_diameter()};
  }

  bool operator==(const System&) const = default;
  double count() const { return static_cast<double>(disks); }
  double number_density() const { return count() / box.area(); }

  void transfer(Archive& archive) {
    archive(box.x, disks);
    if (archive.format() > 1) return archive(box.y, packing_fraction, largest_diameter);
    box.y = box.x;
    packing_fraction = disks == 0 ? 0 : disk_area * number_density();
  }
};

struct Frame {
  System system;
  /// It sets the bins, since in a file the box and the number of disks may change.
  System first;
  SharedFrame& shared;
};

/// The running average of one family of results.
class Measurement {
 public:
  virtual ~Measurement() = default;
  virtual void add(const Frame& frame) = 0;
  /// `system` is the first frame's.
  virtual void write_to(Report& report, const System& system) const = 0;
  /// For a row of the series, which has no use for tables, fits or verdicts.
  virtual void write_means_to(Report& report, const System& system) const {
    write_to(report, system);
  }
  /// A warning, if the frames plainly trend.
  virtual std::string drift() const { return {}; }
  virtual void transfer(Archive& archive) = 0;
  /// Drops any sums that checkpoints of format 1 got wrong.
  virtual void mend_format_1(const System& /*system*/) {}
};

/// What a GPU makes of a frame. It has those that the measurements need.
struct FrameSums {
  std::optional<ClusterCensus> census{};
  std::optional<ExactSum> contacts{};
};

/// One that needs nothing of a frame but such sums.
class SummedMeasurement : public Measurement {
 public:
  virtual void add_sums(const FrameSums& sums, const System& system) = 0;
};

inline void report_missing(Report& report, const std::string& key, std::string reason) {
  report.results[key] = std::nullopt;
  report.missing[key] = std::move(reason);
}

inline void report_mean(Report& report, const std::string& key, const Series& series) {
  report.results[key] = series.estimate();
  weigh_samples(report, key, series.block_means());
  if (series.count() == 0) report_missing(report, key, "no frame was measured");
}

/// Reports a statistic of the mean curve if it is a number, and otherwise the reason.
inline void report_statistic(Report& report, const std::string& key, const CurveSeries& curve,
                             const CurveSeries::Statistic& statistic,
                             std::string reason = "no frame was measured") {
  const Estimate estimate = curve.jackknife(statistic);
  if (!std::isfinite(estimate.value)) return report_missing(report, key, std::move(reason));
  report.results[key] = estimate;
  weigh_samples(report, key, curve.left_out(statistic));
}

}  // namespace activedisks::structure
