#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "activedisks/picture.hpp"
#include "picture/lettering.hpp"
#include "picture/view.hpp"

namespace activedisks {

/// The legend in the lower right corner: a wheel for direction or ψ₆, a labelled bar for mobility,
/// and a disk for each species or number of sides. Clusters have none, and nor has a picture too
/// small to spare the room.
class Key {
 public:
  Key(const View& view, Colouring colouring, double full_scale);

  void draw_over(int y, std::span<Rgb> pixels) const;

 private:
  struct Swatch {
    double left;
    Rgb colour;
  };

  /// Sets labelled disks in a row, and returns its size.
  Vec2 lay_out(std::span<const Rgb> colours, const std::vector<std::string_view>& labels);
  /// Points are in the key's own units, from the lower left corner of its panel.
  Rgb wheel_at(Vec2 point) const;
  Rgb bar_at(Vec2 point) const;
  Rgb swatches_at(Vec2 point) const;

  Colouring colouring_;
  /// Pixels to one of the key's units.
  double unit_;
  /// The panel, in pixels. It is empty where there is no key.
  int left_ = 0;
  int right_ = 0;
  int top_ = 0;
  int bottom_ = 0;
  Lettering labels_;
  std::vector<Swatch> swatches_;
};

}  // namespace activedisks
