// Random insertion alone jams at φ = 0.547, and crawls well before that. So a disk that finds no
// room in a few attempts goes in anyway, and the overlaps are pushed apart afterwards.

#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "model/disk_grid.hpp"
#include "model/interruption.hpp"
#include "model/packing.hpp"
#include "model/parallel.hpp"
#include "model/radix_sort.hpp"
#include "model/random.hpp"
#include "model/room.hpp"
#include "model/scatter.hpp"
#include "model/separate.hpp"
#include "model/soft_disks.hpp"

namespace activedisks {
namespace {

/// Places every disk among walls or obstacles, where the rows have unequal room.
void scatter_among_solids(State& state, Dice dice) {
  RoomFinder room(state.system, dice);
  DiskGrid grid(state.system);
  const std::uint32_t tries = state.system.parameters.interacting() ? insertion_attempts : 1;
  // The larger disks first, while there is most room.
  for (auto disk = static_cast<std::uint32_t>(state.positions.size()); disk-- > 0;) {
    allow_interruption(disk);
    Position& position = state.positions[disk] = room.place_for(disk);
    for (std::uint32_t made = 1; made < tries && grid.overlaps(position, disk); ++made)
      position = room.place_for(disk);
    grid.insert(disk, position);
  }
}

/// Renumbers each species tile by tile, so that pushing the disks apart stays in the cache.
void sort_by_place(State& state, std::vector<std::uint32_t>& crowded) {
  const auto tile = std::max<std::int64_t>(4 * diameter, state.system.sides().longer() >> 15);
  const std::int64_t columns = state.system.sides().x / tile + 1;
  const std::size_t disks = state.positions.size();
  std::vector<std::uint64_t> keys(disks);  // The tile, whether it is crowded, and id.
  run_pieces(disks, disks, [&](Range piece) {
    for (std::size_t disk = piece.begin; disk < piece.end; ++disk) {
      const Position r = state.positions[disk];
      keys[disk] = (r.y / tile * columns + r.x / tile) << 31 | disk;
    }
  });
  constexpr std::uint64_t crowded_bit = 1 << 30;
  static_assert(max_disks < crowded_bit);
  for (const std::uint32_t disk : crowded) keys[disk] |= crowded_bit;
  for (const auto [begin, end] : ids_by_species(state.system.parameters)) {
    radix_sort(std::span(keys).subspan(begin, end - begin));
  }

  std::vector<Position> sorted(disks);
  run_pieces(disks, disks, [&](Range piece) {
    for (std::size_t k = piece.begin; k < piece.end; ++k)
      sorted[k] = state.positions[keys[k] % crowded_bit];
  });
  crowded.clear();
  for (std::uint32_t k = 0; k < disks; ++k) {
    if ((keys[k] & crowded_bit) != 0) crowded.push_back(k);
  }
  state.positions = std::move(sorted);
}

bool place_at_random(State& state, Dice dice) {
  if (state.system.parameters.packing_fraction > max_random_packing) return pack(state, dice);
  if (state.system.parameters.environment().has_solids()) {
    scatter_among_solids(state, dice);
    std::vector<std::uint32_t> unused;
    sort_by_place(state, unused);
    return !state.system.parameters.interacting() || relax_overlaps(state);
  }
  std::vector<std::uint32_t> crowded = scatter(state, dice, thread_count(state.positions.size()));
  sort_by_place(state, crowded);
  const std::int64_t clearance = diameter / (dice.sweep % 2 == 0 ? 8 : 1000);
  return separate(state, std::move(crowded), clearance);
}

}  // namespace

void check_random_start(const Parameters& parameters) {
  if (parameters.largest_diameter() > 1 && parameters.packing_fraction > max_mixture_packing) {
    throw InputError(
        fmt::format("--phi must be at most {} for two sizes, which jam just above "
                    "that, not {}",
                    max_mixture_packing, parameters.packing_fraction));
  }
  if (parameters.largest_diameter() == 1 && parameters.packing_fraction > max_random_packing) {
    throw InputError(fmt::format(
        "--phi must be at most {} for a random start (or {} with --init lattice, or {} with --init "
        "compress), not {}",
        max_random_packing, max_lattice_packing, max_mixture_packing, parameters.packing_fraction));
  }
  check_room(make_system(parameters), max_mixture_packing);
}

State random_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  check_random_start(parameters);
  return first_that_fits(system, place_at_random);
}

}  // namespace activedisks
