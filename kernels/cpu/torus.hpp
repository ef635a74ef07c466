#pragma once

#include <cstdint>
#include <vector>

#include "kernels/cpu/slot_grid.hpp"

namespace activedisks::cpu {

/// A box that is one cell. Its disks never leave the slot grid, and its halo is their own images.
class Torus {
 public:
  /// In a smaller box a disk could need an image on both sides.
  static bool fits(const Board& board) {
    return board.fits_points() && board.box().shorter() >= 2 * edge_width(board);
  }

  explicit Torus(const Board& board)
      : outline_(board, board.size({0, 0})),
        felt_(outline_.zone(widened(outline_.size, felt_range(board)))),
        interior_(outline_.zone(widened(outline_.size, -edge_width(board)))),
        store_(board),
        grid_(store_.fresh_grid()) {}

  Torus(const Torus&) = delete;
  Torus& operator=(const Torus&) = delete;

  const Outline& outline() const { return outline_; }
  SlotGrid grid() const { return grid_; }
  /// A move that ends here has no images at either end.
  Zone interior() const { return interior_; }
  Winding winding(std::uint32_t disk) const { return windings_[disk]; }

  /// Adds the next disk, and returns its spot.
  Spot add(const Place& place, Species species) {
    windings_.push_back(place.winding);
    const Spot spot = outline_.spot(place.point, species);
    grid_.put(spot);
    for_each_offset(spot, [&](Spot offset) { put_if_felt(spot + offset); });
    return spot;
  }

  /// Moves the images of a disk that has moved, and calls `visit` with the offset to each of them.
  /// If the disk has left the box, one of them takes its place. Returns its spot inside the box.
  template <class Visit>
  [[gnu::always_inline]] Spot follow(std::uint32_t disk, Spot from, Spot to, Visit visit) {
    for_each_offset(
        from, [&](Spot offset) __attribute__((always_inline)) {
          grid_.remove(from + offset);
          put_if_felt(to + offset);
          visit(offset);
        });
    if (whole_.contains(to)) [[likely]]
      return to;

    const Point point = outline_.point(to);
    const PeriodicBox<std::int32_t> box{outline_.size.x, outline_.size.y};
    const auto crossed = [](std::int32_t x, std::int32_t side) {
      return (x >= side ? 1 : 0) - (x < 0 ? 1 : 0);
    };
    const Winding winding{crossed(point.x, box.x), crossed(point.y, box.y)};
    windings_[disk] += winding;
    return to - Spot::of(box.times(winding));
  }

 private:
  /// A little more than the largest move, which is a tenth of the margin.
  static std::int32_t long_move(const Board& board) { return board.margin / 8; }
  /// How far beyond the box a move can feel a disk.
  static std::int32_t felt_range(const Board& board) {
    return board.species.widest_contact() + long_move(board);
  }

  /// A disk this near to an edge has an image that is felt, or may have one after its next move.
  static std::int32_t edge_width(const Board& board) {
    return felt_range(board) + long_move(board);
  }

  /// From a disk inside the box to each of those images.
  template <class Visit>
  [[gnu::always_inline]] void for_each_offset(Spot spot, Visit visit) const {
    const Point point = spot.unmarked().point();
    const Point first = interior_.first.point();
    const Point last = interior_.last.point();
    const Point sides{int{point.x < first.x} - int{point.x > last.x},
                      int{point.y < first.y} - int{point.y > last.y}};
    const Spot across = Spot::of({sides.x * outline_.size.x, 0});
    const Spot down = Spot::of({0, sides.y * outline_.size.y});
    if ((across + down).bits != 0) visit(across + down);
    if (sides.x * sides.y != 0) [[unlikely]]
      visit(across), visit(down);
  }

  void put_if_felt(Spot image) const {
    grid_.slots[grid_.slot(image)] = felt_.contains(image) ? image + grid_.shift : SlotGrid::vacant;
  }

  Outline outline_;
  Zone whole_ = outline_.whole();
  Zone felt_;
  Zone interior_;
  SlotStore store_;
  SlotGrid grid_;
  std::vector<Winding> windings_;
};

}  // namespace activedisks::cpu
