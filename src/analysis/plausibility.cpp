#include "analysis/plausibility.hpp"

#include <fmt/format.h>

#include <numbers>

#include "analysis/structure/sorted_disks.hpp"

namespace activedisks {
namespace {

constexpr double above_close_packing = 0.907;
/// Soft disks in a liquid come no closer than this share of their distance at contact.
constexpr double deep_overlap = 0.7;
constexpr double many_overlapping = 0.05;
/// Disks that keep this far apart are larger than they were taken to be.
constexpr double aloof = 2;

struct Crowding {
  /// The share of the disks that overlap another deeply.
  double overlapping = 0;
  std::uint64_t near_pairs = 0;
};

Crowding crowding_of(const Snapshot& frame, double near) {
  const structure::SortedDisks disks(frame, near);
  std::vector<bool> overlaps(disks.size());
  Crowding crowding;
  const auto visit = [&](std::size_t i, std::size_t j, double squared, structure::Image) {
    const double deep = deep_overlap * touching(1, disks.diameter(i), disks.diameter(j));
    if (squared < deep * deep) overlaps[i] = overlaps[j] = true;
    ++crowding.near_pairs;
  };
  for (std::size_t rows = 0; rows < disks.bands(); ++rows) {
    disks.for_each_pair(rows, std::max(near, disks.largest_diameter()), visit);
  }
  crowding.overlapping =
      static_cast<double>(std::ranges::count(overlaps, true)) / static_cast<double>(disks.size());
  return crowding;
}

/// Whether no two disks are within the distance at which scattered points would make 20 pairs.
bool keeps_apart(const Snapshot& frame) {
  const auto disks = static_cast<double>(frame.positions.size());
  const double reach =
      std::max(aloof, std::sqrt(40 * frame.sides().area() / std::numbers::pi) / disks);
  if (reach >= frame.sides().shorter() / 2) return false;
  // By steps, or the search would be quadratic for a drop in a vast box.
  for (double near = aloof; near < reach;) {
    near = std::min(4 * near, reach);
    if (crowding_of(frame, near).near_pairs > 0) return false;
  }
  return true;
}

/// Whether one point lies so far beyond the others that it doubles their extent along both axes.
bool has_stray_point(std::vector<Vec2> points) {
  if (points.size() < 8) return false;
  std::iter_swap(std::ranges::max_element(points, {}, &Vec2::x), points.end() - 1);
  const auto is_beyond = [&](double Vec2::*axis) {
    const auto [least, greatest] =
        std::ranges::minmax(std::span(points).first(points.size() - 1), {}, axis);
    return points.back().*axis - greatest.*axis > greatest.*axis - least.*axis;
  };
  return is_beyond(&Vec2::x) && is_beyond(&Vec2::y);
}

std::optional<std::string> doubt_about(const Snapshot& frame, const Reading& reading) {
  const double phi = frame.packing_fraction();
  if (phi > above_close_packing) {
    return fmt::format(
        "phi is {:.3g}, which is above close packing. Check --box and --diameter, or if several "
        "frames were read as one give --columns frame=NAME",
        phi);
  }
  const Crowding crowding = crowding_of(frame, aloof);
  if (crowding.overlapping > many_overlapping) {
    return fmt::format(
        "{:.0f}% of the disks overlap deeply. Check --diameter; for coordinates from 0 to 1 give "
        "--columns xs=NAME,ys=NAME, and if several frames were read as one, --columns frame=NAME",
        100 * crowding.overlapping);
  }
  if (reading.is_table && frame.periodic.neither() && has_stray_point(frame.positions)) {
    return "one point lies far beyond all the others. If its row holds totals, delete it";
  }
  if (!reading.diameter_is_assumed) return std::nullopt;
  const bool never_near = crowding.near_pairs == 0 && keeps_apart(frame);
  const bool unknown_unit = !frame.periodic.x && reading.is_table;
  if (never_near || unknown_unit || (phi < 1e-4 && reading.box_is_given)) {
    return "the file gives no sizes, so the diameter is taken to be 1, but its lengths may be in "
           "another unit such as pixels. Give --diameter";
  }
  return std::nullopt;
}

}  // namespace

void warn_if_implausible(const Snapshot& frame, const Reading& reading, const Notify& warn) {
  if (!warn || !reading.is_foreign) return;
  try {
    if (const auto doubt = doubt_about(frame, reading)) warn(*doubt);
  } catch (const InputError& heap) {
    warn(fmt::format("{}. Give --diameter", heap.what()));
  }
}

}  // namespace activedisks
