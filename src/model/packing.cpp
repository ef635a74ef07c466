// Near jamming, overlaps clear only if the whole packing gives way. So the disks start with no
// large-scale fluctuation of the covered area, and then relax as if they were soft.

#include "model/packing.hpp"

#include <algorithm>
#include <cmath>

#include "model/blank_state.hpp"
#include "model/room.hpp"
#include "model/soft_disks.hpp"

namespace activedisks {
namespace {

/// The place along the long side, from 0 to 1, that has this share of the covered area before it.
double place_of_share(double share, Slab slab) {
  const double offset = std::abs(share - 0.5);
  const double place = offset <= slab.disks / 2
                           ? offset * slab.length / slab.disks
                           : 0.5 - (0.5 - offset) * (1 - slab.length) / (1 - slab.disks);
  return 0.5 + std::copysign(place, share - 0.5);
}

/// Fills strips across the short side, one after another. Each disk lands anywhere in a patch of a
/// strip, whose size follows its own.
void spread_evenly(State& state, Dice dice, Slab slab) {
  const Parameters& parameters = state.system.parameters;
  const TickBox box = state.system.sides();
  const SpeciesTable species = state.system.species();
  const auto area_of = [&](std::uint32_t id) {
    return species.of(id) == Species::b ? parameters.diameter_b * parameters.diameter_b : 1;
  };
  const std::vector<std::uint32_t> ids = mingled_ids(state.system, dice);
  double total = 0;
  for (const std::uint32_t id : ids) total += area_of(id);

  const auto longer = static_cast<double>(box.longer());
  const auto shorter = static_cast<double>(box.shorter());
  const double strips = std::ceil(
      std::sqrt(static_cast<double>(ids.size()) * longer / shorter * slab.length / slab.disks));
  double covered = 0;
  for (const std::uint32_t id : ids) {
    const Words words = dice.roll(Stream::initial_positions, id);
    const double filled = (covered + area_of(id) * unit_interval(words.low())) / total * strips;
    const double strip = std::floor(filled);
    const double share = (strip + unit_interval(words.high())) / strips;
    const Position place{std::llround(longer * place_of_share(share, slab)),
                         std::llround(shorter * (filled - strip))};
    state.positions[id] = box.x >= box.y ? place : Position{place.y, place.x};
    covered += area_of(id);
  }
}

}  // namespace

bool pack(State& state, Dice dice, Slab slab) {
  spread_evenly(state, dice, slab);
  RoomFinder room(state.system, dice);
  for (std::uint32_t disk = 0; disk < state.positions.size(); ++disk) {
    if (room.is_in_solid(state.positions[disk])) state.positions[disk] = room.place_for(disk);
  }
  return relax_overlaps(state);
}

}  // namespace activedisks
