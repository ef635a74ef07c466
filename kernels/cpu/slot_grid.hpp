#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernels/cpu/spot.hpp"

namespace activedisks::cpu {

/// A grid of slots over one cell and its halo. A slot is too small for two centres, so it stores
/// the one spot that lies in it, and a small window of slots holds every disk that a move can hit.
struct SlotGrid {
  static constexpr int slot_bits = 20;
  static constexpr std::int64_t slot_width = 1 << slot_bits;
  static_assert(2 * slot_width * slot_width < diameter_squared);

  /// Far from every spot, yet near enough that a difference in y fits in 31 bits.
  static constexpr Spot vacant = Spot::of({0, -(1 << 24)});
  /// A slot that stays vacant.
  static constexpr std::uint32_t nowhere = 0;

  Spot* slots;
  std::uint32_t stride;
  /// Added to every spot that is stored, which is then called shifted. Each turn has its own, so
  /// whatever earlier turns left in the slots seems far away, and need not be cleared.
  Spot shift;

  /// Each half has 11 bits above those within a slot. One multiplication gathers the column plus
  /// the row times the stride in its upper half.
  std::uint32_t slot(Spot spot) const {
    const std::uint64_t row_and_column = spot.bits >> slot_bits & 0x7FF'0000'07FF;
    return row_and_column * (std::uint64_t{1} << 32 | stride) >> 32;
  }

  void put(Spot spot) const { slots[slot(spot)] = spot + shift; }
  void remove(Spot spot) const { slots[slot(spot)] = vacant; }
};

/// The slots round a spot that hold every disk that can touch a disk there: 4 × 4 for one size.
/// Only the code for two sizes pays for reading their marks.
template <bool two_sizes>
struct Window {
  static constexpr std::size_t columns = two_sizes ? 8 : 4;
  static_assert((columns - 1) * SlotGrid::slot_width >=
                2 * diameter * (two_sizes ? max_diameter : 1));
  static constexpr std::size_t fewest_slots = columns * 4;
  static constexpr std::size_t most_slots = columns * columns;

  SpeciesTable table;

  constexpr SpeciesTable species() const { return two_sizes ? table : SpeciesTable(); }
  /// From its first slot to the spot, at most, on each axis.
  constexpr std::int32_t range() const { return species().widest_contact(); }
  /// A vector may read one more row, which changes no verdict.
  constexpr std::size_t slots() const { return slots_for(2 * range()); }
  /// So many rows, and as many columns, are enough for nearly every spot. For sizes 1 and 1.4 that
  /// is five, where the rest need six.
  constexpr std::size_t usual_slots() const {
    return slots_for(2 * range() - SlotGrid::slot_width / 64);
  }
  /// Those are enough if the range begins no further than this into its slot, on each axis.
  constexpr std::int32_t usual_offset() const {
    return usual_slots() / columns * SlotGrid::slot_width - 2 * range() - 1;
  }

  std::uint32_t first_slot(SlotGrid grid, Spot spot) const {
    return grid.slot(spot - Spot::of({range(), range()}));
  }
  /// From its first slot to the `k`-th, row by row.
  static constexpr std::size_t offset(std::size_t k, std::size_t stride) {
    return k / columns * stride + k % columns;
  }
  /// In the rows that a span of so many ticks may touch.
  static constexpr std::size_t slots_for(std::int32_t span) {
    return columns * ((span >> SlotGrid::slot_bits) + 2);
  }
};

/// The memory behind a grid that fits any cell of a board.
class SlotStore {
 public:
  explicit SlotStore(const Board& board)
      : stride_(extent(board).x),
        slots_(static_cast<std::size_t>(stride_) * extent(board).y, SlotGrid::vacant),
        // More than a move plus the distance to any slot that a disk looks at.
        shift_step_(board.margin + 8 * board.species.widest_contact()) {}

  /// A grid that seems empty.
  SlotGrid fresh_grid() {
    // Spots are below 2^31, so these shifts never carry from x into y.
    const std::uint32_t across = (1U << 31) / shift_step_;
    const std::uint32_t down = 1 + largest_shift / shift_step_;
    if (++turn_ == across * down) {
      std::ranges::fill(slots_, SlotGrid::vacant);
      turn_ = 0;
    }
    const Vector2<std::uint32_t> shift{turn_ % across * shift_step_, turn_ / across * shift_step_};
    return {slots_.data(), stride_, Spot::of(vector_cast<std::int32_t>(shift))};
  }

 private:
  /// In y, where the distance to a vacant slot must fit in 31 bits.
  static constexpr std::uint32_t largest_shift = 100 * diameter;
  static_assert((widest_cell + 2.5 * widest_margin) * diameter + largest_shift < 0x1p31);

  /// With room for the last window.
  static Point extent(const Board& board) {
    const Point last = Outline(board, board.size({0, 0})).reachable().last.point();
    const std::int32_t spare = board.species.has_two_sizes() ? Window<true>::columns : 3;
    return {(last.x >> SlotGrid::slot_bits) + spare, (last.y >> SlotGrid::slot_bits) + spare};
  }

  std::uint32_t stride_;
  std::vector<Spot> slots_;
  std::uint32_t shift_step_;
  std::uint32_t turn_ = 0;
};

}  // namespace activedisks::cpu
