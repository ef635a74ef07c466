#include "analysis/motion/diffusion.hpp"

namespace activedisks {
namespace {

/// The mobility ⟨±Δx⟩ / Ft under the probing force, the diffusion constant along y, and their
/// ratio. Every disk is a tracer, so a tracer's place has the parity of its id.
class Response final : public MotionMeasurement {
 public:
  explicit Response(const Selection& selection)
      : subject_(selection.subject), averages_(3, subject_.tracers_b.has_value()) {}

  void add(const FramePair& pair) override {
    if (pair.tracks) return;
    const double impulse = subject_.environment.response * static_cast<double>(pair.lag);
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      for (std::size_t i = disks.begin; i < disks.end; ++i) {
        const Vec2 moved = pair.moved(i);
        row[yield] += i % 2 == 0 ? moved.x : -moved.x;
        row[across] += moved.y;
        row[across_squared] += moved.y * moved.y;
      }
      row[yield] /= impulse;
    });
  }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      const Derived mobility = rate_in(averages, yield, tau());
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
  static constexpr std::size_t yield = LagAverages::own;
  static constexpr std::size_t across = LagAverages::own + 1;
  static constexpr std::size_t across_squared = LagAverages::own + 2;

  double tau() const { return subject_.persistence_time.value_or(0); }

  Derived diffusion_in(const LagAverages& averages, bool of_two_species) const {
    const Environment& around = subject_.environment;
    if (!around.periodic().y) return {{}, "walls bound the motion along y"};
    if (of_two_species && (around.force.y != 0 || !around.obstacles.empty()))
      return {{}, "the species may drift apart; see the results of each"};
    const auto twice_the_variance = [](const LagMeans& means, std::uint64_t lag) {
      return 2 * (means(lag, across_squared) - means(lag, across) * means(lag, across));
    };
    return find_diffusive_regime(averages, tau(), twice_the_variance).diffusion();
  }

  Subject subject_;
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
