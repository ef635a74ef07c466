#include "activedisks/parameters.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "activedisks/errors.hpp"

namespace activedisks {
namespace {

constexpr double densest_packing = std::numbers::pi / (2 * std::numbers::sqrt3);

// Both are written so that NaN fails.
void require_between(const char* option, double value, double least, double most) {
  if (value >= least && value <= most) return;
  throw InputError(fmt::format("{} must be from {:g} to {:g}, not {}", option, least, most, value));
}

void require_zero_or_between(const char* option, double value, double least, double most) {
  if (value == 0 || (value >= least && value <= most)) return;
  throw InputError(
      fmt::format("{} must be 0, or from {:g} to {:g}, not {}", option, least, most, value));
}

}  // namespace

double Parameters::largest_move() const { return max_step * std::max(1.0, translational_noise); }

std::uint64_t Parameters::disks_b() const {
  return std::llround(fraction_b * static_cast<double>(disks));
}

double Parameters::persistence_time_of(Species species) const {
  return species == Species::b ? persistence_time_b.value_or(persistence_time) : persistence_time;
}

double Parameters::longest_persistence() const {
  const double tau = std::max(disks_b() < disks ? persistence_time : 0,
                              disks_b() > 0 ? persistence_time_of(Species::b) : 0);
  const double kicks = 1 - memoryless_share();
  return kicks > 0 ? tau * std::max(1.0, 0.5 / kicks) : 0;
}

double Parameters::covered_area() const {
  const double squares =
      static_cast<double>(disks) + static_cast<double>(disks_b()) * (diameter_b * diameter_b - 1);
  return std::numbers::pi * squares / 4;
}

Box Parameters::sides() const {
  const double side = std::sqrt(covered_area() / (interacting() ? packing_fraction : 0.01));
  return {side * std::sqrt(aspect), side / std::sqrt(aspect)};
}

void Parameters::validate() const {
  require_between("--disks", static_cast<double>(disks), 1, max_disks);
  if (packing_fraction != 0 && !(packing_fraction >= 1e-6 && packing_fraction <= densest_packing)) {
    throw InputError(fmt::format(
        "--phi must be 0, or from 1e-06 to 0.68 (to 0.83 for two sizes, or to 0.85 with "
        "--init lattice), not {}",
        packing_fraction));
  }
  require_zero_or_between("--tau", persistence_time, 1e-6, 1e10);
  require_between("--delta0", max_step, 1e-4, 1);
  require_between("--eta", translational_noise, 0, 10 / max_step);
  require_between("--noise-share", noise_share, 0, 1);
  require_between("--aspect", aspect, 1 / max_aspect, max_aspect);
  require_between("--fraction-b", fraction_b, 0, 1);
  require_between("--diameter-b", diameter_b, 1, max_diameter);
  require_zero_or_between("--tau-b", persistence_time_of(Species::b), 1e-6, 1e10);
}

}  // namespace activedisks
