#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "kernels/cpu/spot.hpp"

namespace activedisks::cpu {

/// A grid of slots over one cell and its halo. A slot is too small for two centres, so it stores
/// the one spot that lies in it, and a window of 4 × 4 slots holds every disk that a move can hit.
struct SlotGrid {
  static constexpr int slot_bits = 20;
  static constexpr std::int64_t slot_width = 1 << slot_bits;
  static_assert(2 * slot_width * slot_width < diameter_squared);
  static_assert(3 * slot_width >= 2 * diameter);

  /// Far from every spot, yet near enough that a difference in y fits in 31 bits.
  static constexpr Spot vacant = Spot::of({0, -(1 << 24)});
  /// A slot that stays vacant.
  static constexpr std::uint32_t nowhere = 0;

  /// The bits of a spot that no stamp changes.
  static constexpr std::int32_t tag_mask = 0xFFFF;

  Spot* slots;
  std::uint32_t stride;
  /// Added to every spot that is stored. Each turn has its own, so whatever earlier turns left in
  /// the slots seems far away, and need not be cleared.
  Spot stamp;

  /// Each half has 12 bits above those within a slot. One multiplication gathers the column plus
  /// the row times the stride in its upper half.
  std::uint32_t slot(Spot spot) const {
    const std::uint64_t row_and_column = spot.bits >> slot_bits & 0xFFF'0000'0FFF;
    return row_and_column * (std::uint64_t{1} << 32 | stride) >> 32;
  }
  /// The first slot of the window round a spot.
  std::uint32_t window(Spot spot) const { return slot(spot - Spot::of({diameter, diameter})); }

  void put(Spot spot) const { slots[slot(spot)] = spot + stamp; }
  void remove(Spot spot) const { slots[slot(spot)] = vacant; }
};

/// The memory behind a grid that fits any cell of a board.
class SlotStore {
 public:
  explicit SlotStore(const Board& board)
      : stride_(slots_across(board)),
        slots_(static_cast<std::size_t>(stride_) * stride_, SlotGrid::vacant),
        // More than a move plus the distance to any slot that a disk looks at.
        stamp_step_((board.margin + 8 * diameter) & ~SlotGrid::tag_mask) {}

  /// A grid that seems empty.
  SlotGrid fresh_grid() {
    // Spots are below 2^31, so these stamps never carry from x into y.
    const std::uint32_t across = (1U << 31) / stamp_step_;
    const std::uint32_t down = 1 + highest_stamp / stamp_step_;
    if (++turn_ == across * down) {
      std::ranges::fill(slots_, SlotGrid::vacant);
      turn_ = 0;
    }
    const Vector2<std::uint32_t> stamp{turn_ % across * stamp_step_, turn_ / across * stamp_step_};
    return {slots_.data(), stride_, Spot::of(vector_cast<std::int32_t>(stamp))};
  }

 private:
  /// In y, where the distance to a vacant slot must fit in 31 bits.
  static constexpr std::uint32_t highest_stamp = 100 * diameter;
  static_assert((widest_cell + 2.5 * widest_margin) * diameter + highest_stamp < 0x1p31);

  /// With room for the last window.
  static std::uint32_t slots_across(const Board& board) {
    const Outline outline(board, {board.width(0), board.width(0)});
    return (outline.reachable().last.point().x >> SlotGrid::slot_bits) + 3;
  }

  std::uint32_t stride_;
  std::vector<Spot> slots_;
  std::uint32_t stamp_step_;
  std::uint32_t turn_ = 0;
};

}  // namespace activedisks::cpu
