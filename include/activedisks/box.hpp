#pragma once

#include <cmath>
#include <cstdint>
#include <string>

#include "activedisks/vec2.hpp"

namespace activedisks {

/// A periodic rectangle, which covers [0, x) by [0, y). Device code can use it too.
template <class Length>
struct PeriodicBox {
  Length x;
  Length y;

  constexpr bool is_square() const { return x == y; }
  constexpr Length shorter() const { return x < y ? x : y; }
  constexpr Length longer() const { return x < y ? y : x; }
  constexpr double area() const { return static_cast<double>(x) * static_cast<double>(y); }
  constexpr double aspect() const { return static_cast<double>(x) / static_cast<double>(y); }

  /// The vector that spans so many boxes along each axis.
  template <class Count>
  constexpr Vector2<Length> times(Vector2<Count> boxes) const {
    return {x * static_cast<Length>(boxes.x), y * static_cast<Length>(boxes.y)};
  }

  bool operator==(const PeriodicBox&) const = default;
};

/// In diameters.
using Box = PeriodicBox<double>;
/// In ticks.
using TickBox = PeriodicBox<std::int64_t>;

/// Along which axes a box repeats. A run's does along both, and a field of view along neither.
struct Periodicity {
  bool x = true;
  bool y = true;

  bool both() const { return x && y; }
  bool neither() const { return !x && !y; }
  /// "xy", "x", "y" or "none".
  const char* name() const { return both() ? "xy" : x ? "x" : y ? "y" : "none"; }
  /// From such a name. Throws InputError.
  static Periodicity named(const std::string& name);

  bool operator==(const Periodicity&) const = default;
};

/// For messages: "side 20", or "sides 40 by 20".
std::string describe(Box box);

/// The image of a coordinate in [0, box).
constexpr double wrap(double x, double box) {
  if (x >= 0 && x < box) return x;
  const double remainder = std::fmod(x, box);
  const double wrapped = remainder < 0 ? remainder + box : remainder;
  return wrapped < box ? wrapped : 0;
}

constexpr Vec2 wrap(Vec2 r, Box box) { return {wrap(r.x, box.x), wrap(r.y, box.y)}; }
constexpr Vec2 wrap(Vec2 r, double side) { return wrap(r, Box{side, side}); }

/// The shortest periodic image of a separation.
inline Vec2 nearest_image(Vec2 d, Box box) {
  return d - box.times(Vec2{std::rint(d.x / box.x), std::rint(d.y / box.y)});
}
inline Vec2 nearest_image(Vec2 d, double side) { return nearest_image(d, Box{side, side}); }

}  // namespace activedisks
