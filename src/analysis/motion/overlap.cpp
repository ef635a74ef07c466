#include <fmt/format.h>

#include "analysis/motion/measurement.hpp"

namespace activedisks {
namespace {

/// Q, the share of the disks that have moved less than a distance a, and χ₄ = N Var Q between
/// origins.
class SelfOverlap final : public MotionMeasurement {
 public:
  explicit SelfOverlap(const Selection& selection)
      : distance_(selection.options.overlap_distance), most_tracers_(selection.options.tracers) {}

  void add(const FramePair& pair) override {
    const auto staying = [&](Range disks) {
      double count = 0;
      for (std::size_t i = disks.begin; i < disks.end; ++i)
        count += dot(pair.moved(i), pair.moved(i)) < distance_ * distance_ ? 1 : 0;
      return count;
    };
    most_disks_ = std::max(most_disks_, pair.surroundings->disks);
    const auto n = static_cast<double>(pair.from.size());
    const double all = pair.tracks ? n : static_cast<double>(pair.surroundings->disks);
    const double q = staying({0, pair.from.size()}) / n;
    // If only n of the N disks are followed, the choice of them adds this to the variance of Q.
    const double by_choice = n < all ? q * (1 - q) * (1 - n / all) / (n - 1) : 0;
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      if (disks.size() == 0) return;
      row[overlap] = staying(disks);
      row[squared_overlap] = row[LagAverages::count] * (q * q - by_choice);
      row[all_disks] = row[LagAverages::count] * all;
    });
  }

  void write_to(Report& report) const override {
    Table& table = report.tables["overlap"] = {{"lag", "q", "error", "chi4", "chi4_error"}};
    for (const std::uint64_t lag : averages_.lags()) {
      const auto mean_overlap = [&](const LagMeans& means) { return means(lag, overlap); };
      // A variance about the run's own mean falls short by the square of that mean's error.
      const double shortfall = std::pow(averages_.between_origins(lag, mean_overlap).error, 2);
      const Estimate chi4 = averages_.between_origins(lag, [&](const LagMeans& means) {
        return means(lag, all_disks) *
               (means(lag, squared_overlap) - std::pow(means(lag, overlap), 2) + shortfall);
      });
      const Estimate q = averages_.estimate(mean_overlap);
      table.rows.push_back({static_cast<double>(lag), q.value, q.error, chi4.value, chi4.error});
    }
    report.details["overlap_distance"] = distance_;
    if (most_disks_ <= most_tracers_) return;
    report.warnings.push_back(
        fmt::format("chi4 is estimated from only some of the disks, which is noisier and may be "
                    "too low in a mixture or a glass. To follow them all, use --tracers {}",
                    most_disks_));
  }

  void transfer(Archive& archive) override { archive(averages_, most_disks_); }

 private:
  // Each disk of a pair of frames adds its own overlap, and the pair's Q² and N.
  static constexpr std::size_t overlap = LagAverages::own;
  static constexpr std::size_t squared_overlap = LagAverages::own + 1;
  static constexpr std::size_t all_disks = LagAverages::own + 2;

  double distance_;
  std::uint64_t most_tracers_;
  std::uint64_t most_disks_ = 0;
  LagAverages averages_{3};
};

}  // namespace

Description describe_overlap() {
  return {.name = "overlap",
          .summary = "and chi4",
          .need = Need::displacements,
          .cost = 5,
          .curves = {{.table = "overlap",
                      .title = "Overlap",
                      .x = lag_axis(),
                      .y = {"q", "$Q(t)$"},
                      .caption = "The share of the disks that are still close to where they were."},
                     {"overlap",
                      "Four-point susceptibility",
                      lag_axis(),
                      {"chi4", R"($\chi_4(t)$)"},
                      "chi4_error",
                      "N times the variance of Q. Its peak counts the disks that move together."}},
          .brings = "msd",
          .of_motion = make<SelfOverlap>};
}

}  // namespace activedisks
