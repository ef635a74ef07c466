#pragma once

// For the starts: where the walls and the obstacles leave room for disks.

#include "activedisks/state.hpp"
#include "model/random.hpp"
#include "model/solids.hpp"

namespace activedisks {

/// So many points that cover the box evenly, in ticks.
std::vector<Vec2> even_points(TickBox box, std::size_t count);

/// Throws InputError, without placing any disk, if the solids plainly leave too little room for a
/// start that reaches this packing fraction.
void check_room(const System& system, double densest);

/// Draws places for disks, uniformly among those that are clear of the solids.
class RoomFinder {
 public:
  RoomFinder(const System& system, Dice dice);

  /// Each call gives another. Throws InputError if there seems to be none.
  Position place_for(std::uint32_t disk);
  bool is_in_solid(Position centre) const {
    return !view_.has_room(vector_cast<double>(centre), 0);
  }

 private:
  Solids solids_;
  SolidsView view_;
  SpeciesTable species_;
  Dice dice_;
  std::uint32_t last_disk_ = 0;
  std::uint32_t attempts_ = 0;
};

/// The sites of the widest triangular lattice that has room for every disk. If there is none, they
/// are those of the closest lattice.
std::vector<Position> lattice_among_solids(const System& system);

}  // namespace activedisks
