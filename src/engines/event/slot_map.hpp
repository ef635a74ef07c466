#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "activedisks/state.hpp"

namespace activedisks::event {

/// Finds the disks near a point of a periodic box. The box is cut into slots that hold one centre
/// at most, and a window of 4 × 4 of them covers every disk that can touch one at that point. A
/// point that is looked at may lie up to a diameter outside the box.
class SlotMap {
 public:
  static constexpr std::uint32_t window = 4;

  /// A slot's diagonal is shorter than a diameter.
  static double slots_along(std::int64_t side) {
    return std::floor(to_diameters(side) * std::sqrt(2.0)) + 1;
  }
  /// Three slots must also span two diameters.
  static constexpr double least_side = 12;

  explicit SlotMap(TickBox box)
      : columns_(static_cast<std::uint32_t>(slots_along(box.x))),
        rows_(static_cast<std::uint32_t>(slots_along(box.y))),
        pitch_(columns_ + 2 * window),
        slots_per_tick_{scale(columns_, box.x), scale(rows_, box.y)},
        taken_(std::size_t{pitch_} * (rows_ + 2 * window)),
        disks_(taken_.size()) {}

  /// The slots are framed by copies of those at the opposite edges, so that no window wraps round.
  struct Slot {
    std::uint32_t column;
    std::uint32_t row;

    bool operator==(const Slot&) const = default;
  };

  Slot slot_of(Position point) const {
    const auto along = [](Wide x, std::int64_t factor) {
      return static_cast<std::uint32_t>((x * factor >> 64) + window);
    };
    return {along(point.x, slots_per_tick_.x), along(point.y, slots_per_tick_.y)};
  }

  void put(Slot slot, std::uint32_t disk) { write(slot, 1, disk); }
  void remove(Slot slot) { write(slot, 0, 0); }

  /// Calls `visit` for at least the disks that overlap one at `point`, but for that in `own`,
  /// which must be within a diameter of it on both axes.
  template <class Visit>
  void for_each_near(Position point, Slot own, Visit visit) const {
    const Slot corner = slot_of(point - Position{diameter, diameter});
    const std::size_t first = index(corner.column, corner.row);
    // A byte for each column, and in it a bit for each row.
    const auto taken_in = [&](std::size_t row) {
      std::uint32_t bytes = 0;
      std::memcpy(&bytes, &taken_[first + row * pitch_], window);
      return bytes << row;
    };
    std::uint32_t found = taken_in(0) | taken_in(1) | taken_in(2) | taken_in(3);
    if ((found & (found - 1)) == 0) return;
    const std::uint32_t column = own.column - corner.column;
    const std::uint32_t row = own.row - corner.row;
    found &= ~(std::uint32_t{(column | row) < window} << (8 * column + row) % 32);
    for (; found != 0; found &= found - 1) {
      const auto bit = static_cast<std::uint32_t>(std::countr_zero(found));
      visit(disks_[first + bit % 8 * pitch_ + bit / 8]);
    }
  }

 private:
  static_assert(std::endian::native == std::endian::little);

  __extension__ using Wide = __int128;

  static std::int64_t scale(Wide slots, std::int64_t side) {
    return static_cast<std::int64_t>((slots << 64) / side);
  }

  std::size_t index(std::uint32_t column, std::uint32_t row) const {
    return std::size_t{row} * pitch_ + column;
  }

  /// Where a column or a row has its copy, or else itself again.
  static std::uint32_t copy_of(std::uint32_t place, std::uint32_t count) {
    return place < 2 * window ? place + count : place >= count ? place - count : place;
  }

  void write(Slot slot, std::uint8_t taken, std::uint32_t disk) {
    const auto write_at = [&](std::uint32_t column, std::uint32_t row) {
      taken_[index(column, row)] = taken;
      disks_[index(column, row)] = disk;
    };
    write_at(slot.column, slot.row);
    const Slot copy{copy_of(slot.column, columns_), copy_of(slot.row, rows_)};
    if (copy == slot) return;
    write_at(copy.column, slot.row), write_at(slot.column, copy.row),
        write_at(copy.column, copy.row);
  }

  std::uint32_t columns_;
  std::uint32_t rows_;
  std::uint32_t pitch_;
  /// In units of 2^-64.
  Position slots_per_tick_;
  std::vector<std::uint8_t> taken_;
  std::vector<std::uint32_t> disks_;
};

}  // namespace activedisks::event
