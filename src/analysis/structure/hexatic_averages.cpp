#include <algorithm>
#include <array>

#include "analysis/structure/hexatic.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {
namespace {

/// The local order ⟨|ψ₆|⟩, the global order |⟨ψ₆⟩|, and the distribution of |ψ₆| over the disks.
class HexaticOrder final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const double disks = frame.system.count();
    const auto& by_strip =
        frame.shared.once("psi6", [&] { return sums_of(frame.shared.strips()); });
    std::complex<double> sum;
    double magnitudes = 0;
    std::vector<double> density(bins);
    for (const Sums& sums : by_strip) {
      sum += sums.psi;
      magnitudes += sums.magnitudes;
      for (std::size_t bin = 0; bin < bins; ++bin)
        density[bin] += sums.counts[bin] * (bins / disks);
    }
    local_.add(magnitudes / disks);
    global_.add(std::abs(sum) / disks);
    density_.add(density);
  }

  void write_to(Report& report, const System& /*system*/) const override {
    report_mean(report, "psi6_local", local_);
    report_mean(report, "psi6_global", global_);
    Table& table = report.tables["psi6"] = {{"magnitude", "probability_density", "error"}};
    for (std::size_t bin = 0; bin < density_.bins(); ++bin) {
      const auto [density, error] = density_.estimate(bin);
      table.rows.push_back({(static_cast<double>(bin) + 0.5) / bins, density, error});
    }
  }

  void transfer(Archive& archive) override { archive(local_, global_, density_); }

 private:
  static constexpr std::size_t bins = 50;

  struct Sums {
    std::complex<double> psi;
    double magnitudes = 0;
    std::array<std::uint32_t, bins> counts{};
  };

  static std::vector<Sums> sums_of(const Strips& strips) {
    std::vector<Sums> by_strip(strips.all.size());
    run_tasks(by_strip.size(), strips.size, [&](std::size_t strip) {
      Sums sums;
      std::size_t place = strips.all[strip].disks.begin;
      for (const Nearest& nearest : nearest_in_strip(strips, strip)) {
        const std::complex<double> psi = hexatic_of(strips, place++, nearest);
        const double magnitude = std::sqrt(psi.real() * psi.real() + psi.imag() * psi.imag());
        sums.psi += psi;
        sums.magnitudes += magnitude;
        ++sums.counts[std::min(static_cast<std::size_t>(magnitude * bins), bins - 1)];
      }
      by_strip[strip] = sums;
    });
    return by_strip;
  }

  Series local_;
  Series global_;
  CurveSeries density_;
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_psi6() {
  using enum Quantity::Trait;
  return {.name = "psi6",
          .summary = "hexatic order",
          .need = Need::positions,
          .cost = 20,
          .results = {{"psi6_local", "Local hexatic order", R"($\langle |\psi_6| \rangle$)", "",
                       headline},
                      {"psi6_global", "Global hexatic order", R"($|\langle \psi_6 \rangle|$)", "",
                       headline}},
          .curves = {{"psi6",
                      "Hexatic order",
                      {"magnitude", R"($|\psi_6|$)"},
                      {"probability_density", "Probability density"},
                      "error",
                      "Over each disk's six nearest neighbours. It is 1 in a triangular crystal."}},
          .of_frames = make<structure::HexaticOrder>};
}

}  // namespace activedisks
