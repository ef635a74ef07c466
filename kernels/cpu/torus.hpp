#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/cpu/slot_grid.hpp"

namespace activedisks::cpu {

/// A box that is one cell. Its disks never leave the slot grid, and its halo is their own images.
class Torus {
 public:
  /// Up to three spots.
  struct Images {
    std::array<Spot, 3> spots;
    std::size_t size = 0;

    const Spot* begin() const { return spots.data(); }
    const Spot* end() const { return spots.data() + size; }
  };

  /// In a smaller box a disk could need an image on both sides.
  static bool fits(const Board& board) {
    return board.fits_points() && board.box().shorter() >= 2 * felt_range(board);
  }

  explicit Torus(const Board& board)
      : outline_(board, board.size({0, 0})),
        felt_(outline_.zone(widened(outline_.size, felt_range(board)))),
        interior_(outline_.zone(widened(outline_.size, -felt_range(board) - long_move(board)))),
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
    return put(outline_.spot(place.point, species));
  }

  /// The images that a move could hit, of a disk inside the box.
  Images images(Spot spot) const {
    const Point point = outline_.point(spot);
    const Point box = outline_.size;
    const Spot across = Spot::of({point.x < box.x / 2 ? box.x : -box.x, 0});
    const Spot down = Spot::of({0, point.y < box.y / 2 ? box.y : -box.y});
    Images found;
    for (const Spot offset : {across, down, across + down}) {
      found.spots[found.size] = spot + offset;
      found.size += (felt_ - offset).contains(spot) ? 1 : 0;
    }
    return found;
  }

  /// Puts a disk that has moved, and its images, on the grid. Returns its spot inside the box.
  Spot arrive(std::uint32_t disk, Spot to) {
    const Point point = outline_.point(to);
    const PeriodicBox<std::int32_t> box{outline_.size.x, outline_.size.y};
    const auto crossed = [](std::int32_t x, std::int32_t side) {
      return (x >= side ? 1 : 0) - (x < 0 ? 1 : 0);
    };
    const Winding winding{crossed(point.x, box.x), crossed(point.y, box.y)};
    windings_[disk] += winding;
    return put(to - Spot::of(box.times(winding)));
  }

 private:
  /// A little more than the largest move, which is a tenth of the margin.
  static std::int32_t long_move(const Board& board) { return board.margin / 8; }
  /// How far beyond the box a move can feel a disk.
  static std::int32_t felt_range(const Board& board) {
    return board.species.widest_contact() + long_move(board);
  }

  Spot put(Spot spot) {
    grid_.put(spot);
    for (const Spot image : images(spot)) grid_.put(image);
    return spot;
  }

  Outline outline_;
  Zone felt_;
  Zone interior_;
  SlotStore store_;
  SlotGrid grid_;
  std::vector<Winding> windings_;
};

}  // namespace activedisks::cpu
