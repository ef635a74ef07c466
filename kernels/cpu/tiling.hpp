#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "activedisks/engine.hpp"
#include "kernels/cpu/kernels.hpp"
#include "model/parallel.hpp"

namespace activedisks::cpu {

/// The disks, sorted into the cells of the board at one shift. Each member that takes a cell's
/// number writes to that cell alone, so threads may call it for different cells at once.
class Tiling {
 public:
  /// An empty board. `windings`, by id, outlives it and passes from one tiling to the next.
  Tiling(const Board& board, Position shift, std::span<Winding> windings);

  /// How many of these disks each cell would get.
  std::vector<std::uint32_t> census(const State& state, Range ids) const;
  /// Puts them in each cell from its place in `next` on, for which it must have room. Threads may
  /// do so for different ids at once.
  void fill(const State& state, Range ids, std::vector<std::uint32_t> next);
  /// Fills a cell from a tiling at another shift, whose arrivals have all been admitted.
  void fill(std::uint32_t number, const Tiling& old);

  /// Takes in the neighbours' leavers that came this way, once every cell has had its turn.
  void receive_leavers(std::uint32_t number);

  void copy_out(std::uint32_t number, const Leg& leg, Sample& sample) const;

  /// Frees a cell's memory.
  void discard(std::uint32_t number) { cells_[number] = {}; }

  Cell& operator[](std::uint32_t number) { return cells_[number]; }
  const Cell& operator[](CellIndex index) const { return cells_[board_.number(index)]; }
  Point size(CellIndex index) const { return {widths_[index.x + 1], heights_[index.y + 1]}; }
  Outline outline(CellIndex index) const { return {board_, size(index)}; }
  Neighbours neighbours(CellIndex index) const;
  Position shift() const { return shift_; }

 private:
  /// Calls `visit(id, number of the cell, place)` in order.
  template <class Visit>
  void for_each_place(const State& state, Range ids, Visit visit) const;

  Board board_;
  Position shift_;
  /// Of the columns and the rows, from one before the first to one past the last.
  std::vector<std::int32_t> widths_;
  std::vector<std::int32_t> heights_;
  std::vector<Cell> cells_;
  std::span<Winding> windings_;
};

}  // namespace activedisks::cpu
