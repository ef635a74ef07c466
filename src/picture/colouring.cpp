#include "picture/colouring.hpp"

#include <fmt/format.h>

#include <limits>

#include "activedisks/clusters.hpp"
#include "activedisks/errors.hpp"
#include "activedisks/hexatic.hpp"
#include "activedisks/voronoi.hpp"

namespace activedisks {
namespace {

/// Fibonacci hashing: consecutive numbers land far apart.
std::uint32_t scatter(std::uint32_t number) { return number * 0x9e3779b9U; }

DiskColours by_cluster(const Snapshot& snapshot, const PictureOptions& options, HueMemory* memory) {
  const Clusters clusters = find_clusters(snapshot, options.contact_gap);

  // The hue comes from the member with the lowest hash. From one frame to the next, a cluster
  // keeps it with a probability equal to the share of members that the two have in common.
  std::vector<std::uint32_t> lowest(clusters.sizes.size(),
                                    std::numeric_limits<std::uint32_t>::max());
  double weighted_size = 0;
  for (std::uint32_t disk = 0; disk < clusters.labels.size(); ++disk) {
    const std::uint32_t cluster = clusters.labels[disk];
    lowest[cluster] = std::min(lowest[cluster], scatter(disk + 1));
    weighted_size += clusters.sizes[cluster] / static_cast<double>(clusters.labels.size());
  }

  if (memory != nullptr) memory->pass_on(clusters.labels, lowest);

  DiskColours colours{{}, options.full_scale.value_or(std::clamp(2 * weighted_size, 4.0, 200.0))};
  const double log_large = std::log(colours.full_scale);
  std::vector<Rgb> tints(lowest.size(), quiet_grey);
  for (std::size_t cluster = 0; cluster < tints.size(); ++cluster) {
    if (clusters.sizes[cluster] == 1) continue;
    const double prominence = std::log(clusters.sizes[cluster]) / log_large;
    tints[cluster] = mix(quiet_grey, hue(scatter(lowest[cluster]) * 0x1p-32),
                         0.2 + 0.8 * prominence * prominence);
  }

  colours.by_disk.reserve(clusters.labels.size());
  for (const std::uint32_t cluster : clusters.labels) colours.by_disk.push_back(tints[cluster]);
  return colours;
}

DiskColours by_direction(const Snapshot& snapshot) {
  const auto is_zero = [](Vec2 step) { return step == Vec2{}; };
  if (snapshot.steps.size() != snapshot.positions.size() ||
      std::ranges::all_of(snapshot.steps, is_zero)) {
    throw InputError(
        "colouring by direction needs step vectors or orientations, and this frame has none");
  }
  DiskColours colours;
  colours.by_disk.reserve(snapshot.steps.size());
  for (const Vec2 step : snapshot.steps) {
    colours.by_disk.push_back(is_zero(step) ? quiet_grey : direction_colour(step));
  }
  return colours;
}

DiskColours by_mobility(const Snapshot& snapshot, const Snapshot* earlier,
                        std::optional<double> full_scale) {
  if (earlier == nullptr) throw InputError("colouring by mobility needs an earlier frame");
  const std::size_t disks = snapshot.positions.size();
  if (earlier->positions.size() != disks) {
    throw InputError(
        fmt::format("colouring by mobility needs the same disks in both frames, not {} and {}",
                    earlier->positions.size(), disks));
  }
  if (earlier->ids != snapshot.ids && !earlier->ids.empty() && !snapshot.ids.empty()) {
    throw InputError(
        "colouring by mobility needs the same disks in both frames, but their ids differ");
  }
  if (!snapshot.unwrapped || !earlier->unwrapped) {
    throw InputError("colouring by mobility needs unwrapped positions or image flags");
  }
  const auto squared_distance = [&](std::size_t disk) {
    const Vec2 moved = snapshot.positions[disk] - earlier->positions[disk];
    return dot(moved, moved);
  };
  double sum = 0;
  for (std::size_t disk = 0; disk < disks; ++disk) sum += squared_distance(disk);
  if (!std::isfinite(sum)) throw InputError("colouring by mobility needs finite displacements");

  // Twice the root mean square changes little between the frames of a movie, unlike the maximum.
  // It is cut to the two figures that the key shows.
  const double scale = sum > 1e-200 ? 2 * std::sqrt(sum / static_cast<double>(disks)) : 1;
  const double last_figure = std::pow(10, std::floor(std::log10(scale)) - 1);
  DiskColours colours{std::vector<Rgb>(disks),
                      full_scale.value_or(last_figure * std::round(scale / last_figure))};
  for (std::size_t disk = 0; disk < disks; ++disk) {
    colours.by_disk[disk] =
        magnitude_colour(std::sqrt(squared_distance(disk)) / colours.full_scale);
  }
  return colours;
}

DiskColours by_hexatic_order(const Snapshot& snapshot) {
  DiskColours colours;
  colours.by_disk.reserve(snapshot.positions.size());
  for (const std::complex<double> psi : hexatic_order(snapshot)) {
    colours.by_disk.push_back(order_colour({psi.real(), psi.imag()}));
  }
  return colours;
}

DiskColours by_species(const Snapshot& snapshot) {
  DiskColours colours{std::vector<Rgb>(snapshot.positions.size())};
  for (std::size_t disk = 0; disk < colours.by_disk.size(); ++disk) {
    colours.by_disk[disk] = species_colours[snapshot.species_of(disk) == Species::a ? 0 : 1];
  }
  return colours;
}

DiskColours by_voronoi_sides(const Snapshot& snapshot) {
  DiskColours colours;
  for (const std::uint32_t sides : voronoi_sides(snapshot))
    colours.by_disk.push_back(sides == 0 ? open_cell_colour
                                         : cell_colours[std::clamp(sides, 4U, 8U) - 4]);
  return colours;
}

}  // namespace

DiskColours colour_disks(const Snapshot& snapshot, const PictureOptions& options,
                         const Snapshot* earlier, HueMemory* memory) {
  const double least_scale = options.colouring == Colouring::cluster ? 1 : 0;
  if (options.full_scale && !(*options.full_scale > least_scale))
    throw InputError(fmt::format("the colours' full scale must be above {}", least_scale));
  switch (options.colouring) {
    case Colouring::direction:
      return by_direction(snapshot);
    case Colouring::mobility:
      return by_mobility(snapshot, earlier, options.full_scale);
    case Colouring::hexatic:
      return by_hexatic_order(snapshot);
    case Colouring::species:
      return by_species(snapshot);
    case Colouring::voronoi:
      return by_voronoi_sides(snapshot);
    case Colouring::cluster:
      break;
  }
  return by_cluster(snapshot, options, memory);
}

}  // namespace activedisks
