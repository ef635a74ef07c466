#include <fmt/format.h>

#include "analysis/motion/diffusion.hpp"
#include "analysis/motion/measurement.hpp"

namespace activedisks {
namespace {

/// ⟨|Δr|²⟩ by lag, and the diffusion constant from its late slope.
class MeanSquaredDisplacement final : public MotionMeasurement {
 public:
  explicit MeanSquaredDisplacement(const Selection& selection)
      : persistence_time_(selection.subject.persistence_time.value_or(0)),
        averages_(0, selection.subject.tracers_b.has_value()) {}

  void add(const FramePair& pair) override { averages_.add(pair); }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      report.tables["msd" + suffix] = averages.table("msd", LagAverages::square);
      const DiffusiveRegime regime = find_diffusive_regime(averages, persistence_time_);
      const std::string key = "diffusion" + suffix;
      regime.diffusion().write_to(report, key, averages);
      if (!regime.window) continue;
      report.details[key + "_first_lag"] = static_cast<double>(regime.window->early);
      report.details[key + "_last_lag"] = static_cast<double>(regime.window->late);
    }
    warn_of_common_motion(report);
  }

  std::string drift() const override {
    if (!averages_.drifts()) return {};
    return "the motion is not yet steady: the MSD at short lags drifts with its time origin";
  }

  void transfer(Archive& archive) override { archive(averages_); }

 private:
  void warn_of_common_motion(Report& report) const {
    for (const std::uint64_t lag : averages_.lags()) {
      const std::optional<double> share = averages_.drift_share(lag);
      if (!share) continue;
      return report.warnings.push_back(
          fmt::format("the disks drift as a whole: by lag {} their centre of mass makes {:.0f}% of "
                      "the MSD. To leave it out, use --remove-drift",
                      lag, 100 * *share));
    }
  }

  double persistence_time_;
  LagAverages averages_;
};

}  // namespace

Description describe_msd() {
  using enum Quantity::Trait;
  return {.name = "msd",
          .summary = "and diffusion",
          .need = Need::displacement_sums,
          .cost = 5,
          .results = {{"diffusion", "Diffusion constant", "$D$", "σ² / sweep",
                       headline | logarithmic | always_listed | by_species | follows_acceptance}},
          .curves = {{.table = "msd",
                      .title = "Mean squared displacement",
                      .x = lag_axis(),
                      .y = {"msd", "MSD", "σ²", true},
                      .by_species = true}},
          .of_motion = make<MeanSquaredDisplacement>};
}

}  // namespace activedisks
