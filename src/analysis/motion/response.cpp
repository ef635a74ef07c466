#include "analysis/motion/diffusion.hpp"

namespace activedisks {
namespace {

/// The mobility ⟨±Δx⟩ / Ft under the probing force, the diffusion constant along y, and their
/// ratio. Every disk is a tracer, so a tracer's place has the parity of its id.
class Response final : public MotionMeasurement {
 public:
  explicit Response(const Selection& selection)
      : subject_(selection.subject),
        distance_(distance_to_diffusion(subject_)),
        averages_(5, subject_.tracers_b.has_value()) {}

  void add(const FramePair& pair) override {
    if (pair.tracks) return;
    const double impulse = subject_.environment.response * static_cast<double>(pair.lag);
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      for (std::size_t i = disks.begin; i < disks.end; ++i) {
        const Vec2 moved = pair.moved(i);
        row[i % 2 == 0 ? along_even : along_odd] += moved.x / impulse;
        row[even] += i % 2 == 0 ? 1 : 0;
        row[across] += moved.y;
        row[across_squared] += moved.y * moved.y;
      }
    });
  }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      const Derived mobility = mobility_in(averages);
      const Derived diffusion = diffusion_in(averages, subject_.tracers_b && suffix.empty());
      mobility.write_to(report, "mobility" + suffix, averages);
      diffusion.write_to(report, "diffusion_y" + suffix, averages);
      const Estimate known = mobility.estimate(averages);
      const Derived temperature =
          known.value <= 3 * known.error
              ? Derived{{},
                        "the mobility is lost in its noise; run for longer, or raise --response"}
              : diffusion.with(mobility, std::divides());
      temperature.write_to(report, "effective_temperature" + suffix, averages);
    }
  }

  void transfer(Archive& archive) override { archive(averages_); }

 private:
  /// Δx / Ft of the disks with even ids, and of those with odd ones.
  static constexpr std::size_t along_even = LagAverages::own;
  static constexpr std::size_t along_odd = LagAverages::own + 1;
  static constexpr std::size_t even = LagAverages::own + 2;
  static constexpr std::size_t across = LagAverages::own + 3;
  static constexpr std::size_t across_squared = LagAverages::own + 4;

  double tau() const { return subject_.persistence_time.value_or(0); }

  /// Half the difference between the two means, so that a common drift cancels however many disks
  /// each has.
  Derived mobility_in(const LagAverages& averages) const {
    if (averages.lags().empty()) return {{}, "there are too few frames"};
    const std::uint64_t lag = averages.lag_for_rates(tau());
    if (const double share = averages.mean(lag, even); share == 0 || share == 1)
      return {{}, "it needs disks with even ids and with odd ones"};
    return {[lag](const LagMeans& means) {
              const double share = means(lag, even);
              return (means(lag, along_even) / share - means(lag, along_odd) / (1 - share)) / 2;
            },
            {}};
  }

  Derived diffusion_in(const LagAverages& averages, bool of_two_species) const {
    const Environment& around = subject_.environment;
    if (!around.periodic().y) return {{}, "walls bound the motion along y"};
    if (of_two_species && (around.force.y != 0 || !around.obstacles.empty()))
      return {{}, "the species may drift apart; see the results of each"};
    const auto twice_the_variance = [](const LagMeans& means, std::uint64_t lag) {
      return 2 * (means(lag, across_squared) - means(lag, across) * means(lag, across));
    };
    return find_diffusive_regime(averages, tau(), twice_the_variance, distance_).diffusion();
  }

  Subject subject_;
  double distance_;
  LagAverages averages_;
};

}  // namespace

Description describe_response() {
  using enum Quantity::Trait;
  constexpr unsigned traits = headline | logarithmic | by_species;
  return {.name = "response",
          .summary = "mobility and effective temperature",
          .need = Need::displacements,
          .cost = 5,
          .results = {{"mobility", "Mobility", R"($\mu$)", "σ² / kT sweep",
                       traits | follows_acceptance},
                      {"diffusion_y", "Diffusion constant along y", "$D_y$", "σ² / sweep",
                       traits | follows_acceptance},
                      {"effective_temperature", "Effective temperature", R"($D_y / \mu$)", "T",
                       traits | awaited}},
          .brings = "msd",
          .called_for = [](const Environment& around) { return around.response != 0; },
          .obstacle = [](const Environment& around) -> const char* {
            if (around.response == 0) return "there is no probing force; give --response";
            return around.periodic().x && around.trap == 0
                       ? nullptr
                       : "walls or a trap bound the motion along x";
          },
          .of_motion = make<Response>};
}

}  // namespace activedisks
