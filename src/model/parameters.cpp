#include "activedisks/parameters.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace activedisks {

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
  const double side = std::sqrt(covered_area() / (interacting() ? packing_fraction : 0.01) /
                                environment().share_inside());
  return {side * std::sqrt(aspect), side / std::sqrt(aspect)};
}

}  // namespace activedisks
