#include <fmt/format.h>

#include <algorithm>

#include "analysis/motion/diffusion.hpp"
#include "analysis/motion/measurement.hpp"

namespace activedisks {
namespace {

/// Whether any other measurement of the motion is made that knows nothing of forces.
bool has_plain_dynamics(const Selection& selection) {
  return std::ranges::any_of(selection.chosen, [](const Described& some) {
    return some->of_motion && some->called_for == nullptr && some->name != "msd";
  });
}

/// ⟨|Δr|²⟩ by lag, and the diffusion constant from its late slope. If the disks may be driven, that
/// is the slope of ⟨|Δr|²⟩ − |⟨Δr⟩|².
class MeanSquaredDisplacement final : public MotionMeasurement {
 public:
  explicit MeanSquaredDisplacement(const Selection& selection)
      : subject_(selection.subject),
        driven_(subject_.environment.may_drive()),
        distance_(distance_to_diffusion(subject_)),
        drift_matters_(subject_.environment.is_empty() || has_plain_dynamics(selection)),
        averages_(driven_ ? 2 : 0, subject_.tracers_b.has_value()) {}

  void add(const FramePair& pair) override {
    if (!driven_) return averages_.add(pair);
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      const double removed = pair.remove_drift ? static_cast<double>(disks.size()) : 0;
      const Vec2 total = pair.total_of(disks) - removed * pair.drift;
      row[along_x] = total.x;
      row[along_y] = total.y;
    });
  }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      report.tables["msd" + suffix] = averages.table("msd", LagAverages::square);
      const DiffusiveRegime regime = regime_of(averages, subject_.tracers_b && suffix.empty());
      const std::string key = "diffusion" + suffix;
      regime.diffusion().write_to(report, key, averages);
      if (!regime.window) continue;
      report.details[key + "_first_lag"] = static_cast<double>(regime.window->early);
      report.details[key + "_last_lag"] = static_cast<double>(regime.window->late);
    }
    if (drift_matters_) warn_of_common_motion(report);
  }

  std::string drift() const override {
    if (!averages_.drifts()) return {};
    return "the motion is not yet steady: the MSD at short lags drifts with its time origin";
  }

  void transfer(Archive& archive) override { archive(averages_); }

 private:
  static constexpr std::size_t along_x = LagAverages::own;
  static constexpr std::size_t along_y = LagAverages::own + 1;

  DiffusiveRegime regime_of(const LagAverages& averages, bool of_two_species) const {
    if (const char* obstacle = obstacle_to_diffusion(subject_.environment))
      return {std::nullopt, obstacle};
    const double tau = subject_.persistence_time.value_or(0);
    if (!driven_) return find_diffusive_regime(averages, tau);
    if (of_two_species)
      return {std::nullopt, "the species may drift apart; see diffusion_a and diffusion_b"};
    const auto variance = [](const LagMeans& means, std::uint64_t lag) {
      const Vec2 mean{means(lag, along_x), means(lag, along_y)};
      return means(lag, LagAverages::square) - dot(mean, mean);
    };
    return find_diffusive_regime(averages, tau, variance, distance_);
  }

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

  Subject subject_;
  bool driven_;
  double distance_;
  bool drift_matters_;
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
                       headline | logarithmic | always_listed | by_species | follows_acceptance |
                           awaited}},
          .curves = {{.table = "msd",
                      .title = "Mean squared displacement",
                      .x = lag_axis(),
                      .y = {"msd", "MSD", "σ²", true},
                      .by_species = true}},
          .of_motion = make<MeanSquaredDisplacement>};
}

}  // namespace activedisks
