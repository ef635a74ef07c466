#pragma once

#include <string_view>
#include <vector>

#include "picture/palette.hpp"
#include "picture/view.hpp"

namespace activedisks {

inline constexpr Rgb label_ink{40, 44, 52};

/// Pixels to one of the units in which keys and labels are laid out.
inline double label_unit(const View& view) {
  return std::max(1.0, std::max(view.width(), view.height()) / 500.0);
}

/// Numbers drawn with a pen, so that no font is needed. "s" is written as σ.
class Lettering {
 public:
  static constexpr double height = 8;
  static double width(std::string_view text);

  /// `start` is the lower left corner, with y upwards.
  void write(std::string_view text, Vec2 start);
  /// The colour at a point, with `unit` pixels to a unit.
  Rgb over(Rgb background, Vec2 point, double unit) const;

 private:
  struct Stroke {
    Vec2 from;
    Vec2 to;
  };
  std::vector<Stroke> strokes_;
};

}  // namespace activedisks
