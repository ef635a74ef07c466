// Random insertion alone jams at φ = 0.547, and crawls well before that. So a disk that finds no
// room in a few attempts goes in anyway, and the overlaps are pushed apart afterwards.

#include <fmt/format.h>

#include <algorithm>
#include <array>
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
#include "model/separate.hpp"
#include "model/soft_disks.hpp"

namespace activedisks {
namespace {

/// Disks go in from the bottom of the box to the top, which keeps the work in the cache. Several
/// passes keep the density nearly even meanwhile.
constexpr std::uint64_t passes = 6;
constexpr std::uint32_t attempts = 12;
/// How far above its row a disk may land.
constexpr std::uint32_t band = 8 * diameter;

std::int64_t coordinate(std::uint64_t bits, std::int64_t box) {
  return static_cast<std::int64_t>(unit_interval(bits) * static_cast<double>(box));
}

std::vector<std::uint64_t> sorted_rows(Dice dice, std::uint32_t first, std::uint32_t end,
                                       std::int64_t box) {
  std::vector<std::uint64_t> rows;
  rows.reserve(end - first);
  for (std::uint32_t disk = first; disk < end; ++disk) {
    rows.push_back(coordinate(dice.roll(Stream::initial_rows, disk).low(), box));
  }
  radix_sort(rows);
  return rows;
}

/// The ids of one species.
struct IdRange {
  std::uint64_t begin;
  std::uint64_t end;

  std::uint32_t after_pass(std::uint64_t pass) const {
    return begin + (end - begin) * pass / passes;
  }
};

std::array<IdRange, 2> ids_by_species(const Parameters& parameters) {
  const std::uint64_t first_b = parameters.disks - parameters.disks_b();
  return {{{0, first_b}, {first_b, parameters.disks}}};
}

/// Places every disk, and returns those that found no room.
std::vector<std::uint32_t> scatter(State& state, Dice dice) {
  const TickBox box = state.system.sides();
  const bool interacting = state.system.parameters.interacting();
  DiskGrid grid(state.system);
  std::vector<std::uint32_t> crowded;

  const std::array<IdRange, 2> species = ids_by_species(state.system.parameters);
  // By pass, and then by species.
  std::array<std::vector<std::uint64_t>, 2 * passes> rows;
  run_tasks(rows.size(), state.positions.size(), [&](std::size_t k) {
    rows[k] = sorted_rows(dice, species[k % 2].after_pass(k / 2),
                          species[k % 2].after_pass(k / 2 + 1), box.y);
  });
  for (std::size_t k = 0; k < rows.size(); ++k) {
    std::uint32_t disk = species[k % 2].after_pass(k / 2);
    std::int64_t fetched = 0;
    for (const std::uint64_t row : std::exchange(rows[k], {})) {
      allow_interruption(disk);
      const auto ahead = static_cast<std::int64_t>(row + band + band / 2);
      grid.prefetch(std::exchange(fetched, ahead), ahead);
      Position& position = state.positions[disk];
      bool fits = false;
      for (std::uint32_t attempt = 0; attempt < attempts && !fits; ++attempt) {
        const Words words = dice.roll(Stream::initial_positions, disk, attempt);
        position = grid.wrapped({coordinate(words.low(), box.x),
                                 static_cast<std::int64_t>(row + below(words.c, band))});
        fits = !interacting || !grid.overlaps(position, disk);
      }
      if (!fits) crowded.push_back(disk);
      grid.insert(disk++, position);
    }
  }
  return crowded;
}

/// The same among walls or obstacles, where the rows have unequal room.
void scatter_among_solids(State& state, Dice dice) {
  RoomFinder room(state.system, dice);
  DiskGrid grid(state.system);
  const std::uint32_t tries = state.system.parameters.interacting() ? attempts : 1;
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
  std::vector<std::uint64_t> keys;  // The tile, whether it is crowded, and id.
  keys.reserve(state.positions.size());
  for (const Position r : state.positions)
    keys.push_back((r.y / tile * columns + r.x / tile) << 31 | keys.size());
  constexpr std::uint64_t crowded_bit = 1 << 30;
  static_assert(max_disks < crowded_bit);
  for (const std::uint32_t disk : crowded) keys[disk] |= crowded_bit;
  for (const auto [begin, end] : ids_by_species(state.system.parameters)) {
    radix_sort(std::span(keys).subspan(begin, end - begin));
  }

  std::vector<Position> sorted;
  sorted.reserve(keys.size());
  crowded.clear();
  for (const std::uint64_t key : keys) {
    if ((key & crowded_bit) != 0) crowded.push_back(sorted.size());
    sorted.push_back(state.positions[key % crowded_bit]);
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
  std::vector<std::uint32_t> crowded = scatter(state, dice);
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
