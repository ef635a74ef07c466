#pragma once

// The CPU's geometry. A point fills one register, so that one instruction serves both axes.

#include <cstdint>

#include "kernels/schedule.hpp"

namespace activedisks::cpu {

/// y · 2^32 + x, in ticks. A place is never negative, so its halves are its coordinates. A
/// displacement may be, and still adds correctly.
///
/// If there are two sizes, the top bit marks the larger disks. It goes wherever their spots go.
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

  /// The corners may be negative, but not the spot.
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

/// A cell, in the frame that its spots are measured in.
struct Outline {
  /// Where the cell begins, on both axes. It leaves room for the halo and an empty slot.
  std::int32_t inset;
  std::int32_t margin;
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
  /// Where its disks may go.
  Zone allowed() const { return zone(widened(size, margin)); }
  /// Where its disks can feel others.
  Zone reachable() const { return zone(widened(size, reach)); }
  /// Where no neighbour can feel its disks. It is empty in a narrow cell.
  Zone core() const { return zone(widened(size, -reach)); }
  /// Where no two moves can take them beyond the margin.
  Zone sheltered() const { return zone(widened(size, margin - 2 * longest_move)); }
  /// Where a move that ends there began in the core.
  Zone secluded() const { return zone(widened(size, -reach - longest_move)); }

  /// Whether every move is clearly shorter than half a diameter.
  bool has_short_moves() const { return longest_move < 0.353 * diameter; }

  /// The part of the cell that the neighbours on one side can feel.
  Zone strip(Side side) const {
    const Point corner{side == Side::right ? size.x - reach : 0,
                       side == Side::top ? size.y - reach : 0};
    const bool upright = side == Side::left || side == Side::right;
    return zone({corner, upright ? Point{reach, size.y} : Point{size.x, reach}});
  }
};

}  // namespace activedisks::cpu
