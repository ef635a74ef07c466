#include "analysis/structure/pressure.hpp"

#include <algorithm>

namespace activedisks::structure {
namespace {

constexpr double close_packing = std::numbers::pi / (2 * std::numbers::sqrt3);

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
class Pressure final : public SummedMeasurement {
 public:
  void add(const Frame& frame) override {
    const ContactFit fit = contact_fit(frame.system);
    overlaps_ = overlaps_ || fit.window <= 0;
    if (overlaps_) return;
    const auto [weight, smallest_gap] = sum_contacts(frame.shared.disks(), fit);
    // A file in single precision has overlaps of about this size.
    const double rounding = 1e-4 + 0x1p-22 * frame.system.box.longer();
    overlaps_ = smallest_gap < -rounding;
    add_sums({.contacts = weight}, frame.system);
  }

  void add_sums(const FrameSums& sums, const System& system) override {
    const double at_contact = sums.contacts.value().value() / fitted_gap(system);
    pressure_.add(system.number_density() + at_contact / (2 * system.box.area()));
  }

  void write_to(Report& report, const System& system) const override {
    if (overlaps_) {
      report_missing(report, "pressure", "disks overlap, so g(r) has no contact value");
      return;
    }
    report_mean(report, "pressure", pressure_);
    if (pressure_.count() > 0) report.details["pressure_fit_max_r"] = 1 + fitted_gap(system);
  }

  std::string drift() const override {
    if (overlaps_ || !pressure_.drifts()) return {};
    return "the pressure is still drifting: warm up for longer";
  }

  void transfer(Archive& archive) override { archive(pressure_, overlaps_); }

 private:
  Series pressure_;
  bool overlaps_ = false;
};

}  // namespace

ContactFit contact_fit(const System& system) {
  return {fitted_gap(system), system.largest_diameter};
}

}  // namespace activedisks::structure

namespace activedisks {

Description describe_pressure() {
  using enum Quantity::Trait;
  return {.name = "pressure",
          .summary = "at tau 0",
          .need = Need::contact_sums,
          .cost = 5,
          .results = {{"pressure", "Pressure", R"($\beta P \sigma^2$)", "",
                       headline | always_listed | follows_acceptance | needs_periodic_box}},
          .suits = Suits::equilibrium,
          .obstacle =
              [](const Environment& around) {
                return around.is_empty()
                           ? nullptr
                           : "its formula holds only without forces, walls and obstacles";
              },
          .of_frames = make<structure::Pressure>};
}

}  // namespace activedisks
