#include "analysis/vicinity.hpp"

#include <algorithm>
#include <cmath>

#include "model/grid_axis.hpp"

namespace activedisks {

Vicinity Vicinity::of(const State& state, std::span<const std::uint32_t> few, double range) {
  const System& system = state.system;
  const Box box = to_diameters(system.sides());
  const double spacing = std::sqrt(box.area() / static_cast<double>(state.positions.size()));
  Vicinity near{std::max(range, 2 * spacing)};
  near.disks.set_sides(box);
  near.disks.set_environment(system.parameters.environment());

  const auto axis_along = [&](std::int64_t side) {
    return GridAxis(side, to_ticks(near.range), static_cast<double>(side));
  };
  const GridAxis x = axis_along(system.sides().x);
  const GridAxis y = axis_along(system.sides().y);
  std::vector<bool> is_near(x.bins * y.bins);
  for (const std::uint32_t id : few) {
    const Position r = state.positions[id];
    for (const auto& row : y.bins_round(y.wrapped(r.y))) {
      for (const auto& column : x.bins_round(x.wrapped(r.x)))
        is_near[row.first * x.bins + column.first] = true;
    }
  }

  const SpeciesTable species = system.species();
  for (std::uint32_t id = 0; id < state.positions.size(); ++id) {
    const Position r = state.positions[id];
    if (!is_near[y.bin(y.wrapped(r.y)) * x.bins + x.bin(x.wrapped(r.x))]) continue;
    near.disks.ids.push_back(id);
    near.disks.positions.push_back(to_diameters(r));
    if (species.has_two_sizes())
      near.disks.diameters.push_back(species.of(id) == Species::b ? system.parameters.diameter_b
                                                                  : 1);
  }
  return near;
}

}  // namespace activedisks
