#include "analysis/vicinity.hpp"

#include <algorithm>
#include <cmath>

namespace activedisks {
namespace {

/// One side of the box, cut into tiles that are at least so wide.
struct TiledSide {
  TiledSide(std::int64_t side, double width)
      : length(side),
        tiles(std::max<std::int64_t>(1, side / (to_ticks(width) + 2))),
        tiles_per_tick(static_cast<double>(tiles) / static_cast<double>(side)) {}

  std::int64_t tile_of(std::int64_t x) const {
    if (x < 0 || x >= length) x = (x % length + length) % length;
    return std::min(static_cast<std::int64_t>(static_cast<double>(x) * tiles_per_tick), tiles - 1);
  }
  std::int64_t beside(std::int64_t tile, int step) const { return (tile + step + tiles) % tiles; }

  std::int64_t length;
  std::int64_t tiles;
  double tiles_per_tick;
};

}  // namespace

Vicinity Vicinity::of(const State& state, std::span<const std::uint32_t> few, double range) {
  const System& system = state.system;
  const Box box = to_diameters(system.sides());
  const double spacing = std::sqrt(box.area() / static_cast<double>(state.positions.size()));
  Vicinity near{std::max(range, 2 * spacing)};
  near.disks.set_sides(box);
  near.disks.set_environment(system.parameters.environment());

  const TiledSide x(system.sides().x, near.range);
  const TiledSide y(system.sides().y, near.range);
  std::vector<bool> is_near(x.tiles * y.tiles);
  for (const std::uint32_t id : few) {
    const Position r = state.positions[id];
    for (const int up : {-1, 0, 1}) {
      for (const int across : {-1, 0, 1})
        is_near[y.beside(y.tile_of(r.y), up) * x.tiles + x.beside(x.tile_of(r.x), across)] = true;
    }
  }

  const SpeciesTable species = system.species();
  for (std::uint32_t id = 0; id < state.positions.size(); ++id) {
    const Position r = state.positions[id];
    if (!is_near[y.tile_of(r.y) * x.tiles + x.tile_of(r.x)]) continue;
    near.disks.ids.push_back(id);
    near.disks.positions.push_back(to_diameters(r));
    if (species.has_two_sizes())
      near.disks.diameters.push_back(species.of(id) == Species::b ? system.parameters.diameter_b
                                                                  : 1);
  }
  return near;
}

}  // namespace activedisks
