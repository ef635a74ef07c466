#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/report.hpp"
#include "analysis/motion/frame_pair.hpp"
#include "analysis/motion/rows.hpp"

namespace activedisks {

/// The mean of one column at one lag.
using LagMeans = std::function<double(std::uint64_t lag, std::size_t column)>;
/// A number derived from such means, perhaps at several lags.
using LagStatistic = std::function<double(const LagMeans&)>;

/// Functions of a displacement, averaged over disks and time origins, lag by lag.
///
/// The sums are also split in two ways, by groups of disks and by blocks of origins, and each split
/// gives a jackknife error. Groups need only one origin, but miss fluctuations that all the disks
/// share. Blocks miss nothing, but need a run many lags long. In between, the blocks give the error
/// if theirs is plainly the larger. Tracks come and go, so for them blocks suffice only if the
/// tracks are too few to compare.
class LagAverages {
 public:
  // Each function has a column in a row of sums. These are always there.
  static constexpr std::size_t count = 0;
  static constexpr std::size_t square = 1;
  static constexpr std::size_t fourth_power = 2;
  /// The square of the displacement from the centre of mass.
  static constexpr std::size_t centred_square = 3;
  /// The first of the measurement's own.
  static constexpr std::size_t own = 4;

  /// Writes the measurement's own columns of a row, which begin as zero: the sums over these disks.
  using RowWriter = std::function<void(Range disks, std::span<double> row)>;

  /// With `by_species` it also keeps the averages of A and of B alone.
  explicit LagAverages(std::size_t own_columns = 0, bool by_species = false);

  void add(const FramePair& pair, const RowWriter& write = {});

  /// Those of all the disks and then of each species, with the suffix that their keys take.
  std::vector<std::pair<const LagAverages&, std::string>> with_species() const;
  /// Whether it is a species' and has no disks, though the other species has.
  bool is_of_absent_species() const { return was_offered_ && sums_.empty(); }
  /// Those with at least one origin, in order.
  std::vector<std::uint64_t> lags() const;
  /// The best lag for the mean displacement in a sweep, of disks with this memory. Its intervals
  /// cover the run, and are long enough to be nearly independent. There must be some lag.
  std::uint64_t lag_for_rates(double persistence_time) const;
  /// The time of the last frame used.
  std::uint64_t duration() const { return duration_; }

  double mean(std::uint64_t lag, std::size_t column) const;
  LagMeans means() const {
    return [this](std::uint64_t lag, std::size_t column) { return mean(lag, column); };
  }
  Estimate estimate(std::uint64_t lag, std::size_t column) const;
  Estimate estimate(const LagStatistic& statistic) const;
  /// For a statistic of one lag that groups cannot judge, such as a variance between origins. Both
  /// numbers are NaN unless the run holds eight origins and five such lags.
  Estimate between_origins(std::uint64_t lag, const LagStatistic& statistic) const;
  /// The columns `lag`, `name` and `error`.
  Table table(const std::string& name, std::size_t column) const;
  /// The share of the MSD that is the centre of mass's, if that is too much to ignore.
  std::optional<double> drift_share(std::uint64_t lag) const;
  /// Whether the MSD at the best-sampled lag plainly depends on the origin.
  bool drifts() const;

  /// In formats 1 and 2 the MSD, F_s and G_s share their rows, in that order. Each reads them all,
  /// and keeps its own columns, which are either the next after the MSD's or the last.
  enum class Shared { next, last };
  void transfer(Archive& archive, Shared shared = Shared::next);

 private:
  using Row = Rows::Row;
  struct Sums {
    std::uint64_t origins = 0;
    Row total;
    Rows by_group;
    Rows by_block;

    /// How many groups of equal size would hold the pairs as evenly.
    double even_groups() const;
    void transfer(Archive& archive) { archive(origins, total, by_group, by_block); }
  };

  /// Adds a pair's rows, one for each group.
  void accumulate(const FramePair& pair, std::span<const double> rows);
  void keep_own_columns(Shared shared);
  void double_block_length();
  double group_error(const LagStatistic& statistic) const;
  double block_error(const LagStatistic& statistic) const;

  std::size_t columns_;
  bool tracks_ = false;
  bool was_offered_ = false;
  std::uint64_t groups_ = 1;
  /// All lags share the blocks, so that a statistic of several lags feels their correlation.
  std::uint64_t block_length_ = 1;
  std::uint64_t duration_ = 0;
  std::map<std::uint64_t, Sums> sums_;
  std::vector<LagAverages> by_species_;
  /// Scratch space: one row for each group, and their sum.
  std::vector<double> latest_;
  Row whole_;
};

}  // namespace activedisks
