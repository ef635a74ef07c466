#include <algorithm>

#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {
namespace {

constexpr double close_packing = std::numbers::pi / (2 * std::numbers::sqrt3);

/// Fitting a quartic to a density on [0, 1] by least squares and reading it off at 0 is the same as
/// summing this weight over the samples. It is Σ (2k + 1) P_k(1 − 2u) for Legendre's P_0 to P_4.
double contact_weight(double u) { return 25 + u * (-300 + u * (1050 + u * (-1400 + u * 630))); }

/// The gaps to fit, over the distance at contact. g(r) falls off over the gap that the disks would
/// have if they had been packed tightly and then shrunk.
double fitted_gap(const System& system) {
  constexpr double mixtures_jam = 0.842;
  const double phi = system.packing_fraction;
  const double if_all_largest =
      disk_area * system.number_density() * system.largest_diameter * system.largest_diameter;
  const bool nearly_equal = phi > 0.95 * if_all_largest;
  const double tightest =
      nearly_equal ? close_packing : std::clamp(phi + 0.01, mixtures_jam, close_packing);
  return std::min(0.3, 1.5 * (std::sqrt(tightest / phi) - 1));
}

/// βP = ρ + n(1⁺) / 2A, where n(s) ds counts the pairs that are s times their distance at contact
/// apart. For one size this is ρ (1 + 2φ g(1⁺)). It is exact for any N in a periodic box of area A.
class Pressure final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const double window = fitted_gap(frame.system);
    overlaps_ = overlaps_ || window <= 0;
    if (overlaps_) return;

    struct Band {
      double weight = 0;
      double smallest_gap = 0;
    };
    const SortedDisks& disks = frame.shared.disks();
    std::vector<Band> bands(disks.bands());
    run_tasks(bands.size(), disks.size(), [&](std::size_t band) {
      Band sum;
      const auto add_pair = [&](std::size_t i, std::size_t j, double squared, Image) {
        if (i == j) return;  // A disk never collides with its own image.
        const double gap =
            std::sqrt(squared) / touching(1, disks.diameter(i), disks.diameter(j)) - 1;
        if (gap > window) return;
        sum.smallest_gap = std::min(sum.smallest_gap, gap);
        sum.weight += contact_weight(std::max(gap, 0.0) / window);
      };
      disks.for_each_pair(band, (1 + window) * disks.largest_diameter(), add_pair);
      bands[band] = sum;
    });

    // A file in single precision has overlaps of about this size.
    const double rounding = 1e-4 + 0x1p-22 * frame.system.box.longer();
    double at_contact = 0;
    for (const auto& [weight, smallest_gap] : bands) {
      at_contact += weight / window;
      overlaps_ = overlaps_ || smallest_gap < -rounding;
    }
    pressure_.add(frame.system.number_density() + at_contact / (2 * frame.system.box.area()));
  }

  void write_to(Report& report, const System& system) const override {
    if (overlaps_) {
      report_missing(report, "pressure", "disks overlap, so g(r) has no contact value");
      return;
    }
    report_mean(report, "pressure", pressure_);
    if (pressure_.count() > 0) report.details["pressure_fit_max_r"] = 1 + fitted_gap(system);
  }

  const char* drift() const override {
    if (overlaps_ || !pressure_.drifts()) return nullptr;
    return "the pressure is still drifting: warm up for longer";
  }

  void transfer(Archive& archive) override { archive(pressure_, overlaps_); }

 private:
  Series pressure_;
  bool overlaps_ = false;
};

}  // namespace

std::unique_ptr<Measurement> measure_pressure() { return std::make_unique<Pressure>(); }

}  // namespace activedisks::structure
