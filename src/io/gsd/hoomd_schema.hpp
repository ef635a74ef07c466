#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

#include "io/writers.hpp"

namespace activedisks::gsd {

namespace chunk_name {

constexpr std::string_view time = "configuration/step";
constexpr std::string_view dimensions = "configuration/dimensions";
constexpr std::string_view box = "configuration/box";
constexpr std::string_view disks = "particles/N";
constexpr std::string_view types = "particles/types";
constexpr std::string_view type_id = "particles/typeid";
constexpr std::string_view shapes = "particles/type_shapes";
/// Where HOOMD-blue logs them.
constexpr std::string_view logged_shapes = "log/particles/type_shapes";
constexpr std::string_view diameter = "particles/diameter";
constexpr std::string_view position = "particles/position";
constexpr std::string_view image = "particles/image";
constexpr std::string_view velocity = "particles/velocity";
constexpr std::string_view orientation = "particles/orientation";

// Ours. They hold the Snapshot as it is, in double precision.
/// L, or Lx and Ly.
constexpr std::string_view exact_box = "log/activedisks/box";
constexpr std::string_view unwrapped = "log/activedisks/unwrapped";
constexpr std::string_view exact_position = "log/particles/exact_position";
constexpr std::string_view exact_step = "log/particles/step_vector";
constexpr std::string_view exact_diameter = "log/particles/exact_diameter";
constexpr std::string_view cluster = "log/particles/cluster_id";
/// Only if there are any. The walls have their place in `Walls`.
constexpr std::string_view walls = "log/activedisks/walls";
/// A row for each: x1, y1, x2, y2 and the radius.
constexpr std::string_view obstacles = "log/activedisks/obstacles";
/// force_x, force_y, trap and response.
constexpr std::string_view forces = "log/activedisks/forces";

}  // namespace chunk_name

/// A coordinate as HOOMD keeps it: in [-L/2, L/2), with L in single precision too.
struct CentredCoordinate {
  float position;
  std::int32_t image;
};

inline CentredCoordinate centre(double x, double box) {
  const float edge = static_cast<float>(box) / 2;
  auto position = static_cast<float>(wrap(x, box) - box / 2);
  double image = image_of(x, box);
  if (position >= edge) {
    position = -edge;
    image += 1;
  }
  return {position, static_cast<std::int32_t>(std::clamp<double>(image, INT32_MIN, INT32_MAX))};
}

}  // namespace activedisks::gsd
