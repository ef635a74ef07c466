#pragma once

#include <cmath>
#include <complex>
#include <cstddef>
#include <span>
#include <vector>

#include "activedisks/snapshot.hpp"
#include "analysis/structure/fourier.hpp"

namespace activedisks::structure {

/// A periodic grid of complex numbers over a frame, with two to eight points for each disk. Along
/// an axis that does not repeat, it reaches half the box's shorter side beyond the disks.
class FourierGrid {
 public:
  using Point = Vector2<int>;

  /// The snapshot must outlive it.
  explicit FourierGrid(const Snapshot& snapshot);

  Box box() const { return box_; }
  /// Each is a power of two.
  Point size() const { return size_; }
  Vec2 spacing() const { return {box_.x / size_.x, box_.y / size_.y}; }

  Vec2 middle_of_cell(Vec2 r) const {
    const Vec2 h = spacing();
    return {(std::floor(r.x / h.x) + 0.5) * h.x, (std::floor(r.y / h.y) + 0.5) * h.y};
  }

  /// Becomes the Fourier transform of the disks' values, each put on the point of its cell.
  void transform(std::span<const std::complex<float>> by_disk);
  /// Becomes, for each step from one point to another, the sum of a(i) a*(j) over the disks i and j
  /// that are this step apart.
  void correlate(std::span<const std::complex<float>> by_disk);

  /// Calls visit(point, value) for every point. Each index is from minus half the size up.
  template <class Visit>
  void for_each(Visit visit) const {
    const auto centred = [](int k, int size) { return k < size / 2 ? k : k - size; };
    const EightPoints* eight = values_.data();
    for (int x = 0; x < size_.x; x += 8) {
      for (int y = 0; y < size_.y; ++y, ++eight) {
        for (int lane = 0; lane < 8; ++lane) {
          visit(Point{centred(x + lane, size_.x), centred(y, size_.y)},
                std::complex(eight->real[lane], eight->imaginary[lane]));
        }
      }
    }
  }

 private:
  void transform_both_axes();

  const Snapshot& snapshot_;
  Box box_;
  Point size_;
  /// By x / 8 and then by y, with x % 8 as the lane.
  std::vector<EightPoints> values_;
  std::vector<EightPoints> turned_;
};

}  // namespace activedisks::structure
