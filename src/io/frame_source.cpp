#include "io/frame_source.hpp"

#include <fmt/format.h>

#include <cmath>

#include "activedisks/parameters.hpp"

namespace activedisks {

std::optional<std::string> disk_count_problem(std::uint64_t disks) {
  if (disks == 0) return "the frame has no disks";
  if (disks > max_disks) return fmt::format("{} disks are more than the limit of 1e9", disks);
  return std::nullopt;
}

std::optional<std::string> box_problem(Box sides, double tilt) {
  if (!(sides.x > 0 && sides.y > 0 && std::isfinite(sides.x + sides.y))) {
    return fmt::format("the box is {} by {}, but must be positive and finite", sides.x, sides.y);
  }
  if (!(std::abs(tilt) <= 1e-12 * sides.x)) return "the box is tilted, but must be a rectangle";
  return std::nullopt;
}

bool same_side(double side, double other) { return std::abs(side - other) <= 1e-6 * side; }

}  // namespace activedisks
