#include "model/blank_state.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "activedisks/errors.hpp"
#include "model/parallel.hpp"

namespace activedisks {

System make_system(const Parameters& parameters) {
  parameters.validate();
  const Box box = parameters.sides();
  if (box.shorter() < parameters.largest_diameter()) {
    throw InputError(fmt::format(
        "--phi {}{} leaves no room for a disk: the box would be {:.3f} wide",
        parameters.packing_fraction,
        box.is_square() ? "" : fmt::format(" with --aspect {}", parameters.aspect), box.shorter()));
  }
  System system{.parameters = parameters, .random_key = parameters.seed};
  system.set_sides({to_ticks(box.x), to_ticks(box.y)});
  return system;
}

std::vector<std::uint32_t> mingled_ids(const System& system, Dice dice) {
  const auto disks = static_cast<std::uint32_t>(system.parameters.disks);
  std::uint32_t next_a = 0;
  std::uint32_t next_b = std::min(system.species().first_b, disks);
  std::vector<std::uint32_t> ids;
  ids.reserve(disks);
  for (std::uint32_t k = 0; k < disks; ++k) {
    const double place = unit_interval(dice.roll(Stream::initial_species, k).low()) * (disks - k);
    ids.push_back(place < disks - next_b ? next_b++ : next_a++);
  }
  return ids;
}

State blank_state(const System& system) {
  const std::uint64_t disks = system.parameters.disks;
  State state{system, 0, std::vector<Position>(disks), std::vector<Phase>(disks)};
  const Dice dice{system.random_key, 0};
  run_pieces(disks, disks, [&](Range piece) {
    for (std::size_t disk = piece.begin; disk < piece.end; ++disk) {
      const Words words = dice.roll(Stream::initial_steps, disk);
      state.phases[disk] = {words.a, words.b};
    }
  });
  return state;
}

State first_that_fits(const System& system, const std::function<bool(State&, Dice)>& place) {
  // Many disks that jam among solids do so for lack of room, and not by chance.
  const bool among_solids = system.parameters.environment().has_solids();
  const std::uint64_t restarts = among_solids && system.parameters.disks > 500 ? 2 : 20;
  State state = blank_state(system);
  for (std::uint64_t restart = 0; restart < restarts; ++restart) {
    if (place(state, {system.random_key, restart})) return state;
  }
  throw InputError(fmt::format("{} disks do not fit {} at --phi {}; lower --phi",
                               system.parameters.disks,
                               among_solids                 ? "between these walls and obstacles"
                               : system.sides().is_square() ? "a periodic square"
                                                            : "a periodic box of this shape",
                               system.parameters.packing_fraction));
}

}  // namespace activedisks
