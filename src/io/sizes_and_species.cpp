#include "io/sizes_and_species.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace activedisks {
namespace {

/// Empty unless there are exactly two values. The greater is B.
template <class Value>
std::vector<Species> split_in_two(const std::vector<Value>& values) {
  if (values.empty()) return {};
  const auto [least, greatest] = std::ranges::minmax(values);
  std::vector<Species> species;
  for (const Value value : values) {
    if ((value == least) == (value == greatest)) return {};
    species.push_back(value == least ? Species::a : Species::b);
  }
  return species;
}

/// Drops sizes that cannot be those of disks.
void check_sizes(std::vector<double>& sizes, ReadContext& context) {
  if (sizes.empty()) return;
  const auto [least, greatest] = std::ranges::minmax(sizes);
  if (least > 1e-100 && greatest < 1e6 * least) return;
  context.warn("the diameters range from {:.7g} to {:.7g}, and are ignored; give --diameter", least,
               greatest);
  sizes.clear();
}

double unit_of_sizes(const std::vector<double>& sizes, ReadContext& context) {
  if (sizes.empty()) return 1;
  Extent extent;
  for (const double size : sizes) extent.add(size);
  const bool many = extent.varies() && split_in_two(sizes).empty();
  const double unit =
      many ? std::accumulate(sizes.begin(), sizes.end(), 0.0) / std::ssize(sizes) : extent.least;
  const char* which = many              ? "the mean particle has"
                      : extent.varies() ? "the smallest particles have"
                                        : "the particles have";
  if (unit != 1) context.warn("{} diameter {:.7g}, so all lengths are divided by it", which, unit);
  return unit;
}

double choose_unit(const StoredFrame& frame, ReadContext& context) {
  Reading& reading = context.reading;
  const std::vector<double>& sizes = frame.snapshot.diameters;
  const std::optional<double> given = context.options.hints.diameter;
  reading.is_foreign = given || !frame.ours;
  reading.diameter_is_assumed = !given && !frame.ours && sizes.empty();
  reading.diameter_from = given           ? "--diameter"
                          : frame.ours    ? "the run"
                          : sizes.empty() ? ""
                                          : frame.sizes_from;
  return reading.diameter = given ? *given : frame.ours ? 1 : unit_of_sizes(sizes, context);
}

}  // namespace

void convert_to_diameters(StoredFrame& frame, std::optional<double>& unit, ReadContext& context) {
  Snapshot& snapshot = frame.snapshot;
  if (context.options.hints.diameter) snapshot.diameters.clear();
  check_sizes(snapshot.diameters, context);
  if (!unit) unit = choose_unit(frame, context);
  for (double& size : snapshot.diameters) size /= *unit;
  const auto is_unit = [](double size) { return std::abs(size - 1) <= 1e-6; };
  if (!frame.ours && std::ranges::all_of(snapshot.diameters, is_unit)) snapshot.diameters.clear();
  if (!frame.ours && !snapshot.diameters.empty()) {
    const auto [least, greatest] = std::ranges::minmax(snapshot.diameters);
    if (least > 1.001 || greatest < 0.999)
      context.warn(
          "the sizes change, but the unit of length stays the first frame's; --skip leaves frames "
          "out");
  }
  if (*unit == 1) return;

  snapshot.box /= *unit;
  snapshot.box_y /= *unit;
  for (Vec2& r : snapshot.positions) r = {r.x / *unit, r.y / *unit};
  for (Vec2& step : snapshot.steps) step = {step.x / *unit, step.y / *unit};
  // The diameter was rounded too, in single precision at worst.
  frame.resolution = frame.resolution / *unit + 0x1p-24;
}

void take_orientations(StoredFrame& frame) {
  std::vector<Vec2>& orientations = frame.orientations;
  const auto is_zero = [](Vec2 v) { return v == Vec2{}; };
  if (std::ranges::all_of(orientations, is_zero)) return;
  for (Vec2& v : orientations) {
    const double length = std::hypot(v.x, v.y);
    v = length > 0 && std::isfinite(length) ? Vec2{v.x / length, v.y / length} : Vec2{};
  }
  const std::vector<Vec2>& steps = frame.snapshot.steps;
  const auto aligned = [](Vec2 step, Vec2 v) {
    return dot(step, v) >= 0.9999 * std::hypot(step.x, step.y);
  };
  if (std::ranges::equal(steps, orientations, aligned) && !std::ranges::all_of(steps, is_zero))
    return;
  frame.snapshot.steps = std::move(orientations);
}

void name_species(StoredFrame& frame) {
  Snapshot& snapshot = frame.snapshot;
  snapshot.species = split_in_two(frame.types);
  if (snapshot.species.empty()) snapshot.species = split_in_two(snapshot.diameters);
  // We write types only for two species, though all the disks may be B.
  if (snapshot.species.empty() && frame.ours && !frame.types.empty()) {
    snapshot.species.assign(frame.types.size(), frame.types[0] == 0 ? Species::a : Species::b);
  }
}

}  // namespace activedisks
