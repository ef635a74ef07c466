#include "kernels/cpu/hazard_map.hpp"

#include <algorithm>
#include <cmath>

#include "model/solids.hpp"

namespace activedisks::cpu {

HazardMap::HazardMap(const System& system) {
  const Parameters& model = system.parameters;
  if (!model.environment().has_solids()) return;
  const Box box{static_cast<double>(system.sides().x), static_cast<double>(system.sides().y)};
  const auto wanted = static_cast<double>(8 * model.disks + 64 * model.obstacles.list().size());
  const double patches = std::clamp(wanted, 0x1p14, 0x1p23);
  const double width = std::max(diameter / 2.0, std::sqrt(box.area() / patches));
  const auto bits_for = [width](double side) {
    return std::clamp(std::ilogb(side / width), 0, 14);
  };
  column_bits = bits_for(box.x);
  row_bits = bits_for(box.y);
  const Vec2 patch{std::ldexp(box.x, -column_bits), std::ldexp(box.y, -row_bits)};
  patches_per_tick = {1 / patch.x, 1 / patch.y};

  // A place is looked up in single precision, and so may fall a little outside its patch.
  const double reach =
      1.01 * (system.species().radius(Species::b) + longest_move(model) * diameter) +
      0.55 * std::sqrt(dot(patch, patch));
  marks.assign(std::size_t{1} << (column_bits + row_bits), 1);
  if (2 * reach >= box.shorter()) return;
  const Solids solids(model.environment(), box, diameter, reach);
  const SolidsView view = solids.view();
  auto mark = marks.begin();
  for (int row = 0; row < 1 << row_bits; ++row) {
    for (int column = 0; column < 1 << column_bits; ++column)
      *mark++ = view.has_room({(column + 0.5) * patch.x, (row + 0.5) * patch.y}, reach) ? 0 : 1;
  }
}

}  // namespace activedisks::cpu
