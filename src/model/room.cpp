#include "model/room.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <utility>

#include "activedisks/errors.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace {

constexpr std::uint32_t most_attempts = 1 << 16;

[[noreturn]] void refuse_for_lack_of_room() {
  throw InputError("the walls and the obstacles leave no room for a disk, or almost none");
}

/// Evenly spaced places along one axis. Between walls they reach from one to the other.
struct Ruler {
  double first;
  double step;
  std::int64_t count;

  static Ruler along(double side, bool periodic, double radius, double spacing,
                     std::int64_t multiple) {
    if (periodic) {
      const auto count = std::max<std::int64_t>(
          1, static_cast<std::int64_t>(side / spacing) / multiple * multiple);
      return {0, side / static_cast<double>(count), count};
    }
    // A tick to spare on each side, for the rounding.
    const double room = std::max(0.0, side - 2 * radius - 2);
    const auto gaps = static_cast<std::int64_t>(room / spacing);
    return {radius + 1, gaps > 0 ? room / static_cast<double>(gaps) : spacing, gaps + 1};
  }
};

}  // namespace

std::vector<Vec2> even_points(TickBox box, std::size_t count) {
  std::vector<Vec2> points;
  points.reserve(count);
  // Irrational steps, so that the points do not line up with a row of obstacles.
  for (std::size_t k = 1; k <= count; ++k) {
    const auto along = [k](double step, std::int64_t side) {
      return wrap(step * static_cast<double>(k), 1.0) * static_cast<double>(side);
    };
    points.push_back({along(0.7548776662466927, box.x), along(0.5698402909980532, box.y)});
  }
  return points;
}

void check_room(const System& system, double densest) {
  const Parameters& model = system.parameters;
  if (model.obstacles.empty()) return;
  const Solids solids(system);
  const SolidsView view = solids.view();
  const std::vector<Vec2> points = even_points(system.sides(), most_attempts);
  const auto share_clear_by = [&](double radius) {
    const auto is_clear = [&](Vec2 r) { return view.has_room(r, radius); };
    return static_cast<double>(std::ranges::count_if(points, is_clear)) / most_attempts;
  };
  if (share_clear_by(system.species().radius(Species::b)) == 0) refuse_for_lack_of_room();
  const double open = share_clear_by(0) / model.environment().share_inside();
  if (model.packing_fraction <= densest * open) return;
  throw InputError(fmt::format(
      "the disks do not fit: the obstacles leave {:.3g}% of the area open, and at --phi {:g} the "
      "disks would cover {:.3g} of that, where this start reaches {}",
      100 * open, model.packing_fraction, model.packing_fraction / open, densest));
}

RoomFinder::RoomFinder(const System& system, Dice dice)
    : solids_(system), view_(solids_.view()), species_(system.species()), dice_(dice) {}

Position RoomFinder::place_for(std::uint32_t disk) {
  if (std::exchange(last_disk_, disk) != disk) attempts_ = 0;
  while (attempts_ < 16 * most_attempts) {
    const Words words = dice_.roll(Stream::initial_room, disk, attempts_++);
    const auto place = vector_cast<std::int64_t>(
        view_.box.times(Vec2{unit_interval(words.low()), unit_interval(words.high())}));
    if (view_.has_room(vector_cast<double>(place), species_.radius(species_.of(disk))))
      return place;
  }
  refuse_for_lack_of_room();
}

std::vector<Position> lattice_among_solids(const System& system) {
  const Solids solids(system);
  const SolidsView view = solids.view();
  const Periodicity periodic = system.parameters.environment().periodic();
  const auto disks = static_cast<double>(system.parameters.disks);
  const double radius = system.species().radius(Species::b);
  const double least = system.species().widest_contact() + 2;
  constexpr double row_height = std::numbers::sqrt3 / 2;

  for (double spacing = std::max(least, 1.1 * std::sqrt(view.box.area() / disks / row_height));;) {
    allow_interruption();
    const Ruler columns = Ruler::along(view.box.x, periodic.x, radius, spacing, 1);
    const Ruler rows = Ruler::along(view.box.y, periodic.y, radius, row_height * spacing, 2);
    std::vector<Position> sites;
    for (std::int64_t row = 0; row < rows.count; ++row) {
      for (std::int64_t column = 0; column < columns.count; ++column) {
        const double along = static_cast<double>(column) + (row % 2 == 0 ? 0 : 0.5);
        const Vec2 site{std::round(columns.first + along * columns.step),
                        std::round(rows.first + static_cast<double>(row) * rows.step)};
        if (view.is_within_walls(site, radius) && view.has_room(site, radius))
          sites.push_back(vector_cast<std::int64_t>(site));
      }
    }
    const double found = static_cast<double>(sites.size()) / disks;
    if (found >= 1 || spacing == least) return sites;
    spacing = std::max(least, spacing * std::clamp(std::sqrt(std::sqrt(found)), 0.9, 0.999));
  }
}

}  // namespace activedisks
