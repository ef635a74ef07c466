#pragma once

#include "tests/support/random_systems.hpp"

namespace activedisks {

/// One disk at full speed in the far corner of a cell, in a sweep that tries it eleven times, which
/// is one more than the margin allows for.
inline RandomSystem runaway_disk(double cell_width = 3) {
  State state = random_start({.disks = 1, .packing_fraction = 0.01, .persistence_time = 1e10});
  state.phases[0] = {quarter_turn, quarter_turn};
  // The first such sweep with seed 1. One in 1e8 is.
  state.sweep = 4854788;
  const Board board = make_board(state.system, cell_width);
  state.positions[0] =
      board.shift({state.system.random_key, state.sweep}) + board.corner({1, 1}) - Position{1, 1};
  return {state, cell_width};
}

}  // namespace activedisks
