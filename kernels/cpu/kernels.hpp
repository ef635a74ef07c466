#pragma once

// The hot loops of the CPU engine, compiled once for each instruction set.

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "activedisks/engine.hpp"
#include "kernels/cpu/cell.hpp"
#include "kernels/cpu/hazard_map.hpp"
#include "kernels/cpu/move_log.hpp"
#include "kernels/cpu/torus.hpp"
#include "kernels/cpu/upcoming.hpp"
#include "kernels/filter.hpp"
#include "kernels/schedule.hpp"

namespace activedisks::cpu {

/// What decides the trials of one cell, or one group of free disks, in one sweep.
struct Trials {
  Rule rule;
  Dice dice;
  std::uint32_t cell;
  std::uint32_t count;
  /// By place among the disks that are picked from.
  SpeciesTable species;
  const Filter& filter;
  /// Free disks have none.
  const HazardMap* hazards = nullptr;
  /// The corner of the cell, in ticks.
  Position origin{};

  /// Whether the trials need more of their random bits than the disk and the noise.
  bool is_noisy() const { return rule.coin.is_tossed() || filter.has_forces; }
};

/// One thread's working memory.
class Scratch : public SlotStore {
 public:
  using SlotStore::SlotStore;

  /// Room for at least `count`. What it held may be lost.
  Spot* spots(std::size_t count) {
    if (spots_.size() < count + spare_spots) spots_.resize(2 * count + spare_spots);
    return spots_.data();
  }

  MoveLog log;

 private:
  std::vector<Spot> spots_;
};

class Tiling;

struct Turn {
  Trials trials;
  Outline outline;
  const Tiling& tiling;
  CellIndex index;
  /// The cell that this thread will probably take next.
  CellIndex next;
};

/// The random bits of so many trials. Each choice is one less than the trial's, unless that is
/// zero.
struct RawDraws {
  static constexpr std::uint32_t count = 256;

  std::array<std::uint32_t, count> choices;
  std::array<std::uint32_t, count> noises;
};

struct Kernels {
  /// Makes a cell's trials, and then brings its rim and its leavers up to date.
  Counters (*take_turn)(Cell& cell, const Turn& turn, Scratch& scratch);
  /// Finds a cell's rim, and moves the disks outside it to its leavers.
  void (*survey)(Cell& cell, const Outline& outline, Scratch& scratch);
  /// Makes the trials of a box that is one cell.
  Counters (*sweep_torus)(const Trials& trials, Residents& disks, Torus& torus);
  /// Returns how many trials were accepted.
  std::uint32_t (*move_free_group)(const Trials& trials, std::span<Position> positions,
                                   Phase* phases);
  /// For the event engine, which has its own use for them.
  void (*draw_raw)(Dice dice, std::uint32_t cell, RawDraws& raw);
};

/// Null if this build or this machine lacks the instruction set.
const Kernels* kernels_for(InstructionSet instructions);

}  // namespace activedisks::cpu
