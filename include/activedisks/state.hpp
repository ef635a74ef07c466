#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "activedisks/parameters.hpp"
#include "activedisks/snapshot.hpp"
#include "activedisks/vec2.hpp"

namespace activedisks {

/// Engines count lengths in ticks, so that overlap tests are exact and the same on every machine.
/// With this many to a diameter, a square of 2^20 ticks holds one centre at most, and four such
/// squares in a row cover every disk that can touch a given one.
inline constexpr std::int32_t diameter = 1'500'000;

/// In ticks, and never wrapped into the box.
using Position = Vector2<std::int64_t>;

/// A step vector with its reflections unfolded. Each component is an angle, 2^32 to the turn, and
/// the step is its triangle wave: ±2^30 is ±δ0. Adding to the angle mirrors the step at its bounds.
/// For steps of a fixed length, y is their direction, and x is not used.
using Phase = Vector2<std::uint32_t>;

/// Which disks are of which species, and how close their centres may come.
struct SpeciesTable {
  /// Above every id, if there is one species.
  std::uint32_t first_b = std::numeric_limits<std::uint32_t>::max();
  /// B's radius less A's, in ticks.
  std::int32_t excess = 0;

  constexpr Species of(std::uint32_t id) const { return id < first_b ? Species::a : Species::b; }
  /// The table for the disks from this id on, numbered from zero.
  constexpr SpeciesTable from(std::uint32_t id) const {
    return {first_b > id ? first_b - id : 0, excess};
  }
  constexpr bool has_two_species() const { return first_b != SpeciesTable().first_b; }
  constexpr bool has_two_sizes() const { return excess > 0; }

  /// In ticks, between the centres of two disks that touch.
  constexpr std::int32_t contact(Species one, Species other) const {
    return diameter + (one == Species::b ? excess : 0) + (other == Species::b ? excess : 0);
  }
  constexpr std::int32_t radius(Species of) const {
    return diameter / 2 + (of == Species::b ? excess : 0);
  }
  constexpr std::int32_t widest_contact() const { return contact(Species::b, Species::b); }
};

/// What stays the same throughout a run.
struct System {
  Parameters parameters;
  /// Lx, in ticks.
  std::int64_t box = 0;
  /// Keys every random number. It is the seed, unless the run started from another run's disks.
  std::uint64_t random_key = 0;
  /// Ly, or zero for a square.
  std::int64_t box_y = 0;

  TickBox sides() const { return {box, box_y == 0 ? box : box_y}; }
  void set_sides(TickBox sides) {
    box = sides.x;
    box_y = sides.is_square() ? 0 : sides.y;
  }
  SpeciesTable species() const;

  bool operator==(const System&) const = default;
};

/// Everything that the future of a run depends on, but for the cell width.
struct State {
  System system;
  /// The sweeps made so far.
  std::uint64_t sweep = 0;
  std::vector<Position> positions;
  std::vector<Phase> phases;
  /// What the event engine needs besides, to go on exactly as it would have. It is ignored by other
  /// engines, and once anything above has changed.
  std::vector<std::byte> engine_memory{};

  bool operator==(const State&) const = default;
};

constexpr double to_diameters(std::int64_t ticks) { return static_cast<double>(ticks) / diameter; }
constexpr Vec2 to_diameters(Position r) { return {to_diameters(r.x), to_diameters(r.y)}; }
constexpr Box to_diameters(TickBox box) { return {to_diameters(box.x), to_diameters(box.y)}; }
std::vector<Vec2> to_diameters(std::span<const Position> positions);
std::int64_t to_ticks(double diameters);

Snapshot to_snapshot(const State& state);

/// A fingerprint of the sweep number, the box, the positions and the step vectors.
std::uint64_t state_hash(const State& state);

}  // namespace activedisks
