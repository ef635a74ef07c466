#include "io/sizes_and_species.hpp"

#include <fmt/ranges.h>

#include <numeric>

#include "io/text/fields.hpp"

namespace activedisks {
namespace {

/// Empty unless there are exactly two sizes. The greater is B.
std::vector<Species> split_in_two(const std::vector<double>& sizes) {
  if (sizes.empty()) return {};
  const auto [least, greatest] = std::ranges::minmax(sizes);
  std::vector<Species> species;
  for (const double size : sizes) {
    if ((size == least) == (size == greatest)) return {};
    species.push_back(size == least ? Species::a : Species::b);
  }
  return species;
}

std::string type_name(std::uint32_t type, const ReadContext& context) {
  return type < context.type_names.size() ? context.type_names[type] : std::to_string(type);
}

/// By number or by name. X, which is no element, comes first.
std::uint32_t first_type(const std::set<std::uint32_t>& types, const ReadContext& context) {
  return std::ranges::min(types, {}, [&](std::uint32_t type) {
    const std::string name = type_name(type, context);
    return std::pair(parse_decimal(name).value_or(name == "X" ? -1 : 0), name);
  });
}

void warn_of_many_types(const std::set<std::uint32_t>& types, bool by_size, ReadContext& context) {
  std::vector<std::string> names;
  for (auto type = types.begin(); type != types.end() && names.size() < 6; ++type)
    names.push_back(names.size() < 5 ? excerpt(type_name(*type, context)) : "...");
  context.warn("there are {} types ({}), but only two can be species, so {}", types.size(),
               fmt::join(names, ", "),
               by_size ? "the two sizes are taken instead" : "all are taken as one");
}

/// Drops sizes that cannot be those of disks.
Extent checked_sizes(std::vector<double>& sizes, ReadContext& context) {
  Extent extent;
  for (const double size : sizes) extent.add(size);
  if (extent.least > 1e-100 && extent.greatest < 1e6 * extent.least) return extent;
  context.warn("the diameters range from {:.7g} to {:.7g}, and are ignored; give --diameter",
               extent.least, extent.greatest);
  sizes.clear();
  return {};
}

double unit_of_sizes(const std::vector<double>& sizes, Extent extent, ReadContext& context) {
  if (sizes.empty()) return 1;
  const bool many = extent.varies() && split_in_two(sizes).empty();
  const double unit =
      many ? std::accumulate(sizes.begin(), sizes.end(), 0.0) / std::ssize(sizes) : extent.least;
  const char* which = many              ? "the mean particle has"
                      : extent.varies() ? "the smallest particles have"
                                        : "the particles have";
  if (unit != 1) context.warn("{} diameter {:.7g}, so all lengths are divided by it", which, unit);
  return unit;
}

double choose_unit(const StoredFrame& frame, Extent extent, ReadContext& context) {
  Reading& reading = context.reading;
  const std::vector<double>& sizes = frame.snapshot.diameters;
  const std::optional<double> given = context.options.hints.diameter;
  reading.is_foreign = given || !frame.ours;
  reading.diameter_is_assumed = !given && !frame.ours && sizes.empty();
  reading.diameter_from = given           ? "--diameter"
                          : frame.ours    ? "the run"
                          : sizes.empty() ? ""
                                          : frame.sizes_from;
  return reading.diameter = given ? *given : frame.ours ? 1 : unit_of_sizes(sizes, extent, context);
}

}  // namespace

void convert_to_diameters(StoredFrame& frame, std::optional<double>& unit, ReadContext& context) {
  Snapshot& snapshot = frame.snapshot;
  if (context.options.hints.diameter) snapshot.diameters.clear();
  const Extent sizes = checked_sizes(snapshot.diameters, context);
  if (!unit) unit = choose_unit(frame, sizes, context);
  for (double& size : snapshot.diameters) size /= *unit;
  const auto is_unit = [](double size) { return std::abs(size - 1) <= 1e-6; };
  if (!frame.ours && std::ranges::all_of(snapshot.diameters, is_unit)) snapshot.diameters.clear();
  if (!frame.ours && !sizes.empty() &&
      (sizes.least > 1.001 * *unit || sizes.greatest < 0.999 * *unit)) {
    context.warn(
        "the sizes change, but the unit stays the first frame's; --skip leaves frames out");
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

void name_species(StoredFrame& frame, std::set<std::uint32_t>& known, ReadContext& context) {
  std::set<std::uint32_t> types(frame.types.begin(), frame.types.end());
  if (known.empty()) known = types;
  if (!std::ranges::includes(known, types)) {
    context.warn("types appear that the first frame lacks, but that frame sets the species");
  } else if (!types.empty()) {
    types = known;
  }
  std::vector<Species>& species = frame.snapshot.species;
  if (types.size() != 2) species = split_in_two(frame.snapshot.diameters);
  if (types.size() > 2) warn_of_many_types(types, !species.empty(), context);
  // We write types only for two species, though all the disks may be B.
  if (types.size() != 2 && !(frame.ours && types.size() == 1 && species.empty())) return;
  const std::uint32_t a = types.size() == 2 ? first_type(types, context) : 0;
  for (const std::uint32_t type : frame.types)
    species.push_back(type == a ? Species::a : Species::b);
}

}  // namespace activedisks
