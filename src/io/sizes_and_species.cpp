#include "io/sizes_and_species.hpp"

#include <fmt/format.h>

#include <algorithm>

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

}  // namespace

void convert_to_diameters(StoredFrame& frame, const ReadOptions& options) {
  Snapshot& snapshot = frame.snapshot;
  if (snapshot.diameters.empty() || (frame.ours && !options.one_size)) return;
  Extent sizes;
  for (const double size : snapshot.diameters) sizes.add(size);
  const double unit = sizes.least;
  if (unit <= 0 || (sizes.varies() && options.one_size)) {
    options.warn(
        fmt::format("the diameters range from {:.7g} to {:.7g}, but every particle is "
                    "taken to have diameter 1",
                    sizes.least, sizes.greatest));
    return snapshot.diameters.clear();
  }
  if (!sizes.varies()) snapshot.diameters.clear();
  if (unit == 1) return;

  options.warn(fmt::format("the {}particles have diameter {:.7g}, so all lengths are divided by it",
                           sizes.varies() ? "smallest " : "", unit));
  snapshot.box /= unit;
  snapshot.box_y /= unit;
  for (double& size : snapshot.diameters) size /= unit;
  for (Vec2& r : snapshot.positions) r = {r.x / unit, r.y / unit};
  for (Vec2& step : snapshot.steps) step = {step.x / unit, step.y / unit};
  // The diameter was rounded too, in single precision at worst.
  frame.resolution = frame.resolution / unit + 0x1p-24;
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
