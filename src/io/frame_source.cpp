#include "io/frame_source.hpp"

namespace activedisks {

std::optional<std::string> disk_count_problem(std::uint64_t disks) {
  if (disks <= max_disks) return std::nullopt;
  return fmt::format("{} disks are more than the limit of 1e9", disks);
}

std::optional<std::string> box_problem(Box sides, double tilt, ReadContext& context) {
  if (!(tilt <= 1e-4 * std::abs(sides.shorter())))
    return "the box is tilted, but must be a rectangle";
  if (!is_box(sides)) {
    return fmt::format("the box is {} by {}, but must be positive and finite", sides.x, sides.y);
  }
  if (tilt > 1e-12 * sides.x) context.warn("the box's tilt of {:.3g} is taken for rounding", tilt);
  return std::nullopt;
}

std::optional<std::string> height_problem(Extent z, Box box) {
  if (!z.varies() || z.width() <= std::min(1e-3, 1e-4 * box.shorter())) return std::nullopt;
  return fmt::format(
      "z ranges from {:.7g} to {:.7g}, so the frame is three-dimensional; to ignore z, give "
      "--columns z=none",
      z.least, z.greatest);
}

}  // namespace activedisks
