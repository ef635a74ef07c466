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

double Parameters::box() const {
  const double covered = interacting() ? packing_fraction : 0.01;
  return std::sqrt(std::numbers::pi * static_cast<double>(disks) / (4 * covered));
}

void Parameters::validate() const {
  require_between("--disks", static_cast<double>(disks), 1, max_disks);
  if (packing_fraction != 0 && !(packing_fraction >= 1e-6 && packing_fraction <= densest_packing)) {
    throw InputError(
        fmt::format("--phi must be 0, or from 1e-06 to 0.68 (to 0.85 with --init lattice), not {}",
                    packing_fraction));
  }
  require_zero_or_between("--tau", persistence_time, 1e-6, 1e10);
  require_between("--delta0", max_step, 1e-4, 1);
  require_between("--eta", translational_noise, 0, 10 / max_step);
}

}  // namespace activedisks
