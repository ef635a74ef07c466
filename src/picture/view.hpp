#pragma once

#include <span>
#include <vector>

#include "activedisks/picture.hpp"
#include "model/parallel.hpp"
#include "picture/palette.hpp"

namespace activedisks {

/// A disk to draw, in pixels from the top left corner.
struct Spot {
  float x;
  float y;
  float radius;
  Rgb colour;
};

/// The side of the square that each disk has to itself.
double mean_spacing(const Snapshot& snapshot);

/// How the box maps onto the pixels.
class View {
 public:
  /// Throws InputError if the options are out of range.
  View(const Snapshot& snapshot, const PictureOptions& options);

  int width() const { return width_; }
  int height() const { return height_; }
  /// Pixels to a diameter.
  double scale() const { return scale_; }
  Vec2 centre() const { return corner_ + 0.5 / scale_ * Vec2{1.0 * width_, 1.0 * height_}; }
  /// Of the middle of a pixel. It may lie outside the box.
  Vec2 place_of(int x, int y) const {
    return corner_ + 1 / scale_ * Vec2{x + 0.5, height_ - y - 0.5};
  }
  /// Of a drawn disk of diameter 1, in pixels.
  double radius() const { return radius_; }

  /// Every periodic image that reaches into the picture. There are none beyond a wall.
  std::vector<Spot> spots(const Snapshot& snapshot, std::span<const Rgb> colours,
                          Range disks) const;

 private:
  Box box_;
  Periodicity repeats_;
  Vec2 corner_;
  double scale_;
  int width_;
  int height_;
  double radius_;
};

}  // namespace activedisks
