#include "kernels/schedule.hpp"

#include <algorithm>

namespace activedisks {
namespace {

std::int32_t margin_of(const Parameters& parameters) {
  return static_cast<std::int32_t>(to_ticks(10 * parameters.largest_move()));
}

std::int64_t widest_cell_for(SpeciesTable species) {
  return to_ticks(species.has_two_sizes() ? widest_cell_of_two_sizes : widest_cell);
}

Axis divide(std::int64_t length, std::int64_t least_width, std::int64_t most_width) {
  std::int64_t cells = 2 * (length / (2 * least_width));
  if (cells == 0) cells = 1;
  while (length > cells * most_width) cells = cells / 2 * 2 + 2;
  return {length, static_cast<std::int32_t>(cells)};
}

}  // namespace

bool Board::fits_points() const {
  return !is_one_cell() || box().longer() <= widest_cell_for(species);
}

double narrowest_cell(const System& system) {
  return to_diameters(system.species().widest_contact() + 2 * margin_of(system.parameters));
}

Board make_board(const System& system, double cell_width) {
  const TickBox box = system.sides();
  const std::int64_t widest = widest_cell_for(system.species());
  Board board{divide(box.x, to_ticks(cell_width), widest),
              divide(box.y, to_ticks(cell_width), widest), margin_of(system.parameters),
              system.species()};
  // Four colours need both sides divided.
  if (box.shorter() < 2 * to_ticks(narrowest_cell(system))) {
    board.x.cells = board.y.cells = 1;
  } else if (board.x.cells > 1 || board.y.cells > 1) {
    for (Axis* axis : {&board.x, &board.y}) axis->cells = std::max(axis->cells, 2);
  }
  return board;
}

}  // namespace activedisks
