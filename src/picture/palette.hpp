#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>
#include <span>

#include "activedisks/vec2.hpp"

namespace activedisks {

/// In sRGB, laid out as a PNG pixel.
struct Rgb {
  std::uint8_t red;
  std::uint8_t green;
  std::uint8_t blue;
};

inline constexpr Rgb paper_white{255, 255, 255};
inline constexpr Rgb quiet_grey{188, 193, 201};
/// Of walls and obstacles.
inline constexpr Rgb solid_colour{62, 66, 76};

inline constexpr std::array<Rgb, 2> species_colours{{{44, 100, 208}, {240, 150, 40}}};
/// For Voronoi cells with 4 sides or fewer, 5, 6, 7, and 8 or more; and for one at an open edge.
inline constexpr std::array<Rgb, 5> cell_colours{
    {{150, 20, 40}, {240, 120, 40}, quiet_grey, {44, 120, 220}, {50, 30, 120}}};
inline constexpr Rgb open_cell_colour{228, 230, 234};

/// `share` of the way from one colour to the other. It stops at either end.
inline Rgb mix(Rgb from, Rgb to, double share) {
  const double way = share > 0 ? std::min(share, 1.0) : 0;
  const auto channel = [way](int a, int b) {
    return static_cast<std::uint8_t>(std::rint(a + way * (b - a)));
  };
  return {channel(from.red, to.red), channel(from.green, to.green), channel(from.blue, to.blue)};
}

/// The colour at a position from 0 to 1 along equally spaced stops.
inline Rgb along(std::span<const Rgb> stops, double position) {
  const double place = (position > 0 ? std::min(position, 1.0) : 0) * (stops.size() - 1.0);
  const std::size_t stop = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  return mix(stops[stop], stops[stop + 1], place - static_cast<double>(stop));
}

/// A circle of hues that all show well on white. It starts at red.
inline Rgb hue(double turns) {
  static constexpr std::array<Rgb, 9> stops{{{214, 52, 58},
                                             {234, 132, 24},
                                             {176, 172, 20},
                                             {44, 156, 78},
                                             {16, 156, 176},
                                             {44, 100, 208},
                                             {122, 70, 196},
                                             {196, 58, 160},
                                             {214, 52, 58}}};
  return along(stops, turns - std::floor(turns));
}

inline Rgb direction_colour(Vec2 direction) {
  return hue(std::atan2(direction.y, direction.x) / (2 * std::numbers::pi));
}

/// A point of the unit disk: grey at the centre, and the hue of its direction at the rim.
inline Rgb order_colour(Vec2 order) {
  return mix(quiet_grey, direction_colour(order), dot(order, order));
}

/// From dark blue at 0 to amber at 1, lighter all the way so that it also reads in grey.
inline Rgb magnitude_colour(double magnitude) {
  static constexpr std::array<Rgb, 5> stops{
      {{24, 32, 96}, {104, 48, 156}, {196, 68, 124}, {240, 124, 64}, {248, 196, 40}}};
  return along(stops, magnitude);
}

}  // namespace activedisks
