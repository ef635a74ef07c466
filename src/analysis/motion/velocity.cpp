#include "analysis/motion/measurement.hpp"

namespace activedisks {
namespace {

/// ⟨Δr⟩ / t.
class MeanVelocity final : public MotionMeasurement {
 public:
  explicit MeanVelocity(const Selection& selection)
      : persistence_time_(selection.subject.persistence_time.value_or(0)),
        averages_(2, selection.subject.tracers_b.has_value()) {}

  void add(const FramePair& pair) override {
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      const Vec2 rate = 1 / static_cast<double>(pair.lag) * pair.total_of(disks);
      row[along_x] = rate.x;
      row[along_y] = rate.y;
    });
  }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      mean_in(averages, along_x).write_to(report, "velocity_x" + suffix, averages);
      mean_in(averages, along_y).write_to(report, "velocity_y" + suffix, averages);
    }
  }

  void transfer(Archive& archive) override { archive(averages_); }

 private:
  static constexpr std::size_t along_x = LagAverages::own;
  static constexpr std::size_t along_y = LagAverages::own + 1;

  Derived mean_in(const LagAverages& averages, std::size_t column) const {
    if (averages.lags().empty()) return {{}, "there are too few frames"};
    const std::uint64_t lag = averages.lag_for_rates(persistence_time_);
    return {[=](const LagMeans& means) { return means(lag, column); }, {}};
  }

  double persistence_time_;
  LagAverages averages_;
};

}  // namespace

Description describe_velocity() {
  using enum Quantity::Trait;
  return {.name = "velocity",
          .summary = "the mean drift",
          .need = Need::displacement_sums,
          .cost = 1,
          .results = {{"velocity_x", "Drift along x", "$v_x$", "σ / sweep", headline | by_species},
                      {"velocity_y", "Drift along y", "$v_y$", "σ / sweep", headline | by_species}},
          .brings = "msd",
          .called_for =
              [](const Environment& around) {
                return around.force != Vec2{} || !around.obstacles.empty();
              },
          .of_motion = make<MeanVelocity>};
}

}  // namespace activedisks
