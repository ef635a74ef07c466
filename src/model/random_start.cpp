// Random insertion alone jams at φ = 0.547, and crawls well before that. So a disk that finds no
// room in a few attempts goes in anyway, and the overlaps are pushed apart afterwards.

#include <fmt/format.h>

#include <algorithm>

#include "activedisks/start.hpp"
#include "kernels/random.hpp"
#include "model/blank_state.hpp"
#include "model/disk_grid.hpp"
#include "model/separate.hpp"

namespace activedisks {
namespace {

/// Disks go in from the bottom of the box to the top, which keeps the work in the cache. Several
/// passes keep the density nearly even meanwhile.
constexpr std::uint64_t passes = 6;
constexpr std::uint32_t attempts = 12;
/// How far above its row a disk may land.
constexpr std::uint32_t band = 8 * diameter;
/// A small dense system can jam, and then starts again.
constexpr std::uint64_t restarts = 20;

std::int64_t coordinate(std::uint64_t bits, std::int64_t box) {
  return static_cast<std::int64_t>(unit_interval(bits) * static_cast<double>(box));
}

std::vector<std::int64_t> sorted_rows(Dice dice, std::uint32_t first, std::uint32_t end,
                                      std::int64_t box) {
  std::vector<std::int64_t> rows;
  for (std::uint32_t disk = first; disk < end; ++disk) {
    rows.push_back(coordinate(dice.roll(Stream::initial_rows, disk).low(), box));
  }
  std::ranges::sort(rows);
  return rows;
}

/// Places every disk, and returns those that found no room.
std::vector<std::uint32_t> scatter(State& state, Dice dice) {
  const std::int64_t box = state.system.box;
  const std::uint64_t disks = state.positions.size();
  const bool interacting = state.system.parameters.interacting();
  DiskGrid grid(box, disks);
  std::vector<std::uint32_t> crowded;

  std::uint32_t disk = 0;
  for (std::uint64_t pass = 1; pass <= passes; ++pass) {
    const auto end = static_cast<std::uint32_t>(disks * pass / passes);
    for (const std::int64_t row : sorted_rows(dice, disk, end, box)) {
      Position& position = state.positions[disk];
      bool fits = false;
      for (std::uint32_t attempt = 0; attempt < attempts && !fits; ++attempt) {
        const Words words = dice.roll(Stream::initial_positions, disk, attempt);
        position = grid.wrapped({coordinate(words.low(), box), row + below(words.c, band)});
        fits = !interacting || !grid.overlaps(position);
      }
      if (!fits) crowded.push_back(disk);
      grid.insert(disk++, position);
    }
  }
  return crowded;
}

/// Renumbers the disks tile by tile, so that pushing them apart stays in the cache.
void sort_by_place(State& state, std::vector<std::uint32_t>& crowded) {
  const std::int64_t tile = std::max<std::int64_t>(4 * diameter, state.system.box >> 15);
  std::vector<std::uint64_t> keys;  // Row, column, whether it is crowded, and id.
  keys.reserve(state.positions.size());
  for (const Position r : state.positions)
    keys.push_back(r.y / tile << 47 | r.x / tile << 31 | keys.size());
  constexpr std::uint64_t crowded_bit = 1 << 30;
  static_assert(max_disks < crowded_bit);
  for (const std::uint32_t disk : crowded) keys[disk] |= crowded_bit;
  std::ranges::sort(keys);

  std::vector<Position> sorted;
  sorted.reserve(keys.size());
  crowded.clear();
  for (const std::uint64_t key : keys) {
    if ((key & crowded_bit) != 0) crowded.push_back(sorted.size());
    sorted.push_back(state.positions[key % crowded_bit]);
  }
  state.positions = std::move(sorted);
}

}  // namespace

void check_random_start(const Parameters& parameters) {
  if (parameters.packing_fraction > max_random_packing) {
    throw InputError(fmt::format(
        "--phi must be at most {} for a random start (or {} with --init lattice), not {}",
        max_random_packing, max_lattice_packing, parameters.packing_fraction));
  }
}

State random_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  check_random_start(parameters);
  State state = blank_state(system);
  for (std::uint64_t restart = 0; restart < restarts; ++restart) {
    std::vector<std::uint32_t> crowded = scatter(state, {system.random_key, restart});
    sort_by_place(state, crowded);
    const std::int64_t clearance = diameter / (restart % 2 == 0 ? 8 : 1000);
    if (separate(state.positions, system.box, std::move(crowded), clearance)) return state;
  }
  throw InputError(fmt::format("{} disks do not fit a periodic square at --phi {}; lower --phi",
                               parameters.disks, parameters.packing_fraction));
}

}  // namespace activedisks
