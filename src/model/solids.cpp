#include "model/solids.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "activedisks/errors.hpp"
#include "model/steps/rules.hpp"

namespace activedisks {
namespace {

/// There are more bins with more obstacles, so that a disk meets as few. None is narrower than two
/// diameters, since a disk would then meet the same ones anyway.
constexpr double fewest_bins = 65536;
constexpr double bins_per_obstacle = 64;
constexpr std::size_t most_entries = 50'000'000;
/// An obstacle may be this many sides across, which bounds the number of its images.
constexpr double most_sides = 4;

/// Half the sides of the rectangle that holds it.
Vec2 half_extent(const Obstacle& obstacle) {
  const Vec2 span = obstacle.to - obstacle.from;
  return {std::abs(span.x) / 2 + obstacle.radius, std::abs(span.y) / 2 + obstacle.radius};
}

void check_extent(const Obstacles& obstacles, Box box, Periodicity periodic) {
  for (const Obstacle& obstacle : obstacles.list()) {
    const Vec2 extent = 2.0 * half_extent(obstacle);
    if ((!periodic.x || extent.x <= most_sides * box.x) &&
        (!periodic.y || extent.y <= most_sides * box.y)) {
      continue;
    }
    throw InputError(fmt::format(
        "obstacle {} is {:g} by {:g}, over {} times the box of {:g} by {:g}; its lengths must be "
        "in diameters",
        &obstacle - obstacles.list().data() + 1, extent.x, extent.y, most_sides, box.x, box.y));
  }
}

/// The images along one axis that reach into the box, from the first to the last.
std::pair<std::int64_t, std::int64_t> images_along(double middle, double half, double side,
                                                   bool periodic) {
  if (!periodic) return {0, 0};
  return {std::ceil((-half - middle) / side), std::floor((side + half - middle) / side)};
}

using Bin = Vector2<std::uint32_t>;

/// Calls `visit` for the bins from `first` to before `end` that the capsule may reach. It halves
/// the range again and again, so a long slanting bar costs its length and not the square of that.
template <class Visit>
void for_each_bin_near(const Capsule& capsule, double reach, double width, Bin first, Bin end,
                       const Visit& visit) {
  const Bin size = end - first;
  const Vec2 half = width / 2 * vector_cast<double>(size);
  const Vec2 way = capsule.way_to(width * vector_cast<double>(first) + half);
  if (std::sqrt(dot(way, way)) > capsule.radius + reach + 1.001 * std::sqrt(dot(half, half)))
    return;
  if (size == Bin{1, 1}) return visit(first);
  const Bin cut = size.x > size.y ? Bin{size.x / 2, 0} : Bin{0, size.y / 2};
  for_each_bin_near(capsule, reach, width, first + cut, end, visit);
  for_each_bin_near(capsule, reach, width, first,
                    cut.x > 0 ? Bin{first.x + cut.x, end.y} : Bin{end.x, first.y + cut.y}, visit);
}

}  // namespace

Solids::Solids(const Environment& environment, Box box, double unit, double reach) {
  const Periodicity periodic = environment.periodic();
  const bool round = environment.walls == Walls::circle;
  outline_ = {.box = box,
              .boxes_per_length = {1 / box.x, 1 / box.y},
              .closed_x = !periodic.x && !round,
              .closed_y = !periodic.y && !round,
              .round = round};
  const std::span<const Obstacle> obstacles = environment.obstacles.list();
  if (obstacles.empty()) return;
  check_extent(environment.obstacles, {box.x / unit, box.y / unit}, periodic);
  const double bins =
      std::max(fewest_bins, bins_per_obstacle * static_cast<double>(obstacles.size()));
  outline_.bins_per_length =
      1 / std::max({2 * unit, std::sqrt(box.area() / bins), box.longer() / bins});
  for (const Obstacle& obstacle : obstacles) add_images(obstacle, unit, reach, periodic);
  fill_bins(reach);
}

Solids::Solids(const System& system)
    : Solids(system.parameters.environment(),
             {static_cast<double>(system.sides().x), static_cast<double>(system.sides().y)},
             diameter, 1.01 * system.species().radius(Species::b)) {}

void Solids::add_images(const Obstacle& obstacle, double unit, double reach, Periodicity periodic) {
  const Vec2 span = unit * (obstacle.to - obstacle.from);
  const double length = std::sqrt(dot(span, span));
  const Vec2 middle = unit / 2 * (obstacle.from + obstacle.to);
  const Vec2 half = unit * half_extent(obstacle) + Vec2{reach, reach};
  const Box box = outline_.box;
  const auto [left, right] = images_along(middle.x, half.x, box.x, periodic.x);
  const auto [bottom, top] = images_along(middle.y, half.y, box.y, periodic.y);
  for (std::int64_t y = bottom; y <= top; ++y) {
    for (std::int64_t x = left; x <= right; ++x) {
      capsules_.push_back({middle + box.times(Position{x, y}),
                           length > 0 ? 1 / length * span : Vec2{}, length / 2,
                           unit * obstacle.radius});
    }
  }
}

void Solids::fill_bins(double reach) {
  const Bin end =
      vector_cast<std::uint32_t>(outline_.bins_per_length * Vec2{outline_.box.x, outline_.box.y}) +
      Bin{1, 1};
  outline_.columns = end.x;
  const auto for_each_entry = [&](const auto& visit) {
    for (std::uint32_t k = 0; k < capsules_.size(); ++k) {
      for_each_bin_near(capsules_[k], reach, 1 / outline_.bins_per_length, {0, 0}, end,
                        [&](Bin bin) { visit(starts_[bin.y * end.x + bin.x], k); });
    }
  };
  // A counting sort. Each bin's number moves from its end to its start as the bin is filled.
  starts_.resize(std::size_t{end.x} * end.y + 1);
  std::size_t count = 0;
  for_each_entry([&](std::uint32_t& size, std::uint32_t) {
    ++size;
    if (++count > most_entries)
      throw InputError("the obstacles cover the box many times over; give fewer or smaller ones");
  });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(count);
  for_each_entry([&](std::uint32_t& start, std::uint32_t k) { entries_[--start] = k; });
}

SolidsView Solids::view() const {
  SolidsView whole = outline_;
  whole.starts = starts_.data();
  whole.entries = entries_.data();
  whole.capsules = capsules_.data();
  return whole;
}

double longest_move(const Parameters& model) {
  const double diagonal = std::numbers::sqrt2 * model.max_step;
  return std::max(has_fixed_length(model.steps) ? model.max_step : diagonal,
                  model.memoryless_share() > 0 ? model.translational_noise * diagonal : 0);
}

void check_solids(const Parameters& model) {
  if (model.walls == Walls::circle && model.aspect != 1) {
    throw InputError(
        fmt::format("--walls circle needs a square box, but --aspect is {:g}", model.aspect));
  }
  const std::span<const Obstacle> obstacles = model.obstacles.list();
  if (obstacles.empty()) return;
  const auto thinnest = std::ranges::min_element(obstacles, {}, &Obstacle::radius);
  const double smallest_disk = model.disks_b() == model.disks ? model.diameter_b : 1;
  const double jump = 2 * thinnest->radius + smallest_disk;
  if (longest_move(model) < jump) return;
  throw InputError(fmt::format(
      "a move may be {:.3g} long, and one of {:g} can jump obstacle {}, since only its end is "
      "tested; lower --delta0{}, or thicken the obstacle",
      longest_move(model), jump, thinnest - obstacles.begin() + 1,
      model.translational_noise > 0 ? " or --eta" : ""));
}

}  // namespace activedisks
