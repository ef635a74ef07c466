#include "model/blank_state.hpp"

#include <fmt/format.h>

#include "activedisks/errors.hpp"
#include "kernels/random.hpp"

namespace activedisks {

System make_system(const Parameters& parameters) {
  parameters.validate();
  if (parameters.box() < 1) {
    throw InputError(fmt::format("--phi {} leaves no room for a disk: the box would be {:.3f} wide",
                                 parameters.packing_fraction, parameters.box()));
  }
  return {parameters, to_ticks(parameters.box()), parameters.seed};
}

State blank_state(const System& system) {
  const std::uint64_t disks = system.parameters.disks;
  State state{system, 0, std::vector<Position>(disks), std::vector<Phase>(disks)};
  const Dice dice{system.random_key, 0};
  for (std::uint32_t disk = 0; disk < disks; ++disk) {
    const Words words = dice.roll(Stream::initial_steps, disk);
    state.phases[disk] = {words.a, words.b};
  }
  return state;
}

}  // namespace activedisks
