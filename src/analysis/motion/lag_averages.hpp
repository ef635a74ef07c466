#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/report.hpp"
#include "analysis/motion/observables.hpp"

namespace activedisks {

/// The mean of one column of Observables at one lag.
using LagMeans = std::function<double(std::uint64_t lag, std::size_t column)>;
/// A number derived from such means, perhaps at several lags.
using LagStatistic = std::function<double(const LagMeans&)>;

/// How the disks of a pair of frames fall into groups. Species A's come first.
struct Grouping {
  /// The first disk of each group, and then the number of disks.
  std::vector<std::size_t> bounds;
  std::size_t groups_a = 0;

  static Grouping of(TracerGroups groups);
  std::size_t count() const { return bounds.size() - 1; }
  std::size_t size(std::size_t group) const { return bounds[group + 1] - bounds[group]; }
};

/// Observables averaged over disks and time origins, lag by lag.
///
/// The sums are also split in two ways, by groups of disks and by blocks of origins, and each split
/// gives a jackknife error. Groups need only one origin, but miss fluctuations that all the disks
/// share. Blocks miss nothing, but need a run many lags long. In between, the blocks give the error
/// if theirs is plainly the larger. Tracks come and go, so for them blocks suffice only if the
/// tracks are too few to compare.
class LagAverages {
 public:
  explicit LagAverages(MotionOptions options);

  void add(std::uint64_t origin, std::uint64_t lag, std::span<const Vec2> from,
           std::span<const Vec2> to);
  /// The same, for disks that are not the options' own. `drift` is how far the centre of mass has
  /// moved, if that is not simply these disks' mean.
  void add(std::uint64_t origin, std::uint64_t lag, std::span<const Vec2> from,
           std::span<const Vec2> to, const Grouping& groups, std::optional<Vec2> drift = {});
  /// The same, from the sums over each group.
  void add(std::uint64_t origin, std::uint64_t lag, TracerGroups groups,
           std::span<const DisplacementSums> sums);

  /// Throws InputError if the disks are fewer than B's.
  TracerGroups groups_of(std::uint64_t disks) const;
  /// Those of A and of B alone, without the histograms. Empty for one species.
  const std::vector<LagAverages>& by_species() const { return by_species_; }

  /// Sets the option `tracks` from now on.
  void follow_tracks();
  const MotionOptions& options() const { return options_; }
  const Observables& observables() const { return observables_; }
  /// Those with at least one origin, in order.
  std::vector<std::uint64_t> lags() const;
  /// The time of the last frame used.
  std::uint64_t duration() const { return duration_; }

  double mean(std::uint64_t lag, std::size_t column) const;
  Estimate estimate(std::uint64_t lag, std::size_t column) const;
  Estimate estimate(const LagStatistic& statistic) const;
  /// The share of the MSD that is the centre of mass's, if that is too much to ignore.
  std::optional<double> drift_share(std::uint64_t lag) const;
  /// Whether the MSD at the best-sampled lag plainly depends on the origin.
  bool drifts() const;

  void transfer(Archive& archive);

 private:
  using Row = std::vector<double>;
  struct Sums {
    std::uint64_t origins = 0;
    Row total;
    std::vector<Row> by_group;
    std::vector<Row> by_block;

    /// How many groups of equal size would hold the pairs as evenly.
    double even_groups() const;
    void transfer(Archive& archive);
  };

  std::span<double> row_of(std::size_t group);
  /// Writes each group's row from its sums, and returns the drift that it used.
  Vec2 begin_pair(const Grouping& groups, std::span<const DisplacementSums> sums,
                  std::optional<Vec2> drift);
  void end_pair(std::uint64_t origin, std::uint64_t lag, const Grouping& groups);
  /// Adds a pair's rows, each of which begins with our columns.
  void accumulate(std::uint64_t origin, std::uint64_t lag, std::span<const double> rows,
                  std::size_t groups);
  void double_block_length();
  double group_error(const LagStatistic& statistic) const;
  double block_error(const LagStatistic& statistic) const;

  MotionOptions options_;
  Observables observables_;
  std::uint64_t groups_ = 1;
  /// All lags share the blocks, so that a statistic of several lags feels their correlation.
  std::uint64_t block_length_ = 1;
  std::uint64_t duration_ = 0;
  std::map<std::uint64_t, Sums> sums_;
  std::vector<LagAverages> by_species_;
  /// Scratch space: one row for each group.
  std::vector<double> latest_;
};

}  // namespace activedisks
