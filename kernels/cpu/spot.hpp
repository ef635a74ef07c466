#pragma once

// The CPU's geometry. A point fills one register, so that one instruction serves both axes.

#include <cstdint>

#include "kernels/schedule.hpp"

namespace activedisks::cpu {

/// A point packed into one word, as y · 2^32 + x. Both are in ticks, the unit of fixed-point
/// lengths. A position is never negative, so the word's halves are its coordinates. A displacement
/// may be negative, and still adds correctly.
///
/// If there are two sizes, the top bit of a disk's position says that it is one of the larger.
struct Spot {
  static constexpr std::uint64_t large = std::uint64_t{1} << 63;

  std::uint64_t bits;

  constexpr Species species() const { return (bits & large) != 0 ? Species::b : Species::a; }
  constexpr Spot unmarked() const { return {bits & ~large}; }

  static constexpr Spot of(Point p) {
    return {(static_cast<std::uint64_t>(p.y) << 32) + static_cast<std::uint64_t>(p.x)};
  }
  /// The two halves.
  constexpr Point point() const {
    return {static_cast<std::int32_t>(bits), static_cast<std::int32_t>(bits >> 32)};
  }

  friend constexpr Spot operator+(Spot a, Spot b) { return {a.bits + b.bits}; }
  friend constexpr Spot operator-(Spot a, Spot b) { return {a.bits - b.bits}; }
  bool operator==(const Spot&) const = default;
};

/// A rectangle of spots, with both corners included.
struct Zone {
  static constexpr std::uint64_t sign_bits = 0x8000'0000'8000'0000;

  Spot first;
  Spot last;

  /// The corners may be negative, but not the spot. It is inside if no difference is negative.
  constexpr bool contains(Spot marked) const {
    const Spot spot = marked.unmarked();
    return (((spot - first).bits | (last - spot).bits) & sign_bits) == 0;
  }

  friend constexpr Zone operator-(Zone zone, Spot offset) {
    return {zone.first - offset, zone.last - offset};
  }
};

/// The four sides of a cell.
enum class Side : std::uint8_t { left, right, bottom, top };

/// A cell of the checkerboard, and the rectangles round it and within it. From the outside in:
///
///     reachable         the cell + reach        It holds every disk that the cell's own can hit.
///     allowed           the cell + margin       The cell's disks must stay in it during a sweep.
///     far_from_margin   allowed − two moves     No two moves lead from it out of `allowed`.
///     whole             the cell
///     core              the cell − reach        No other cell's disk can hit one that is in it.
///     deep_core         core − one move         A move that ends in it also began in the core.
///
/// The last two are empty in a narrow cell.
struct Outline {
  /// The coordinates of the cell's corner. They keep those of every reachable disk positive.
  std::int32_t inset;
  /// How far a disk may stray from its cell.
  std::int32_t margin;
  /// The margin, and then the distance at which two disks touch.
  std::int32_t reach;
  /// On each axis.
  std::int32_t longest_move;
  SpeciesTable species;
  Point size;

  Outline(const Board& board, Point cell_size)
      : inset(board.reach() + board.species.widest_contact()),
        margin(board.margin),
        reach(board.reach()),
        longest_move(board.longest_move()),
        species(board.species),
        size(cell_size) {}

  /// A point, from the corner of the cell, as a spot; and the reverse.
  Spot spot(Point point) const { return Spot::of(point + Point{inset, inset}); }
  Spot spot(Point point, Species of) const {
    return spot(point) + Spot{of == Species::b && species.has_two_sizes() ? Spot::large : 0};
  }
  Point point(Spot spot) const { return spot.unmarked().point() - Point{inset, inset}; }

  Zone zone(Bounds bounds) const {
    return {spot(bounds.corner), spot(bounds.corner + bounds.size - Point{1, 1})};
  }
  Zone whole() const { return zone(widened(size, 0)); }
  Zone allowed() const { return zone(widened(size, margin)); }
  Zone reachable() const { return zone(widened(size, reach)); }
  Zone core() const { return zone(widened(size, -reach)); }
  Zone far_from_margin() const { return zone(widened(size, margin - 2 * longest_move)); }
  Zone deep_core() const { return zone(widened(size, -reach - longest_move)); }

  /// Whether every move is clearly shorter than half a diameter.
  bool has_short_moves() const { return longest_move < 0.353 * diameter; }

  /// The part of the cell that the disks of the cells on one side can reach.
  Zone strip(Side side) const {
    const Point corner{side == Side::right ? size.x - reach : 0,
                       side == Side::top ? size.y - reach : 0};
    const bool upright = side == Side::left || side == Side::right;
    return zone({corner, upright ? Point{reach, size.y} : Point{size.x, reach}});
  }
};

}  // namespace activedisks::cpu
