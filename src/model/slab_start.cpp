#include <fmt/format.h>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "model/packing.hpp"
#include "model/room.hpp"

namespace activedisks {
namespace {

constexpr double slab_packing = 0.8;
/// The gas's packing fraction over the mean.
constexpr double gas_share = 0.125;

}  // namespace

void check_slab_start(const Parameters& parameters) {
  if (parameters.interacting() && parameters.packing_fraction <= max_slab_packing)
    return check_room(make_system(parameters), max_slab_packing);
  throw InputError(
      fmt::format("--phi must be above 0 and at most {} for a slab and its gas, not {}",
                  max_slab_packing, parameters.packing_fraction));
}

State slab_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  check_slab_start(parameters);
  const double mean = parameters.packing_fraction;
  const double length = (mean - gas_share * mean) / (slab_packing - gas_share * mean);
  const Slab slab{.disks = length * slab_packing / mean, .length = length};
  return first_that_fits(system, [&](State& state, Dice dice) { return pack(state, dice, slab); });
}

}  // namespace activedisks
