#include "kernels/filter.hpp"

namespace activedisks {

OwnedFilter::OwnedFilter(const System& system) : solids_(system) {
  const Environment around = system.parameters.environment();
  filter_ = {.force = vector_cast<float>(1.0 / diameter * around.force),
             .response = static_cast<float>(around.response / diameter),
             .half_trap = around.trap / 2 / static_cast<double>(diameter_squared),
             .has_forces = around.has_forces(),
             .species = system.species(),
             .solids = solids_.view()};
}

}  // namespace activedisks
