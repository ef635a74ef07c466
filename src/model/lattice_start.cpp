#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "model/room.hpp"

namespace activedisks {
namespace {

/// Every lattice that repeats with the box is some rows of evenly spaced sites, each row offset
/// from the one below by shear / rows of that spacing.
struct Lattice {
  std::int64_t rows;
  std::int64_t columns;
  std::int64_t shear;

  std::int64_t sites() const { return rows * columns; }

  /// In units of the box.
  Vec2 site(std::int64_t k) const {
    const std::int64_t row = k / columns;
    const std::int64_t along = k % columns * rows + row * shear % rows;
    return {static_cast<double>(along) / static_cast<double>(sites()),
            static_cast<double>(row) / static_cast<double>(rows)};
  }

  /// The shortest distance between sites, by Gauss's reduction of the basis.
  double spacing(Box box) const {
    Vec2 shorter = box.times(Position{rows, 0});
    Vec2 longer = box.times(Position{shear, columns});
    do {
      std::swap(shorter, longer);
      longer -= std::round(dot(shorter, longer) / dot(shorter, shorter)) * shorter;
    } while (dot(longer, longer) < dot(shorter, shorter));
    return std::sqrt(dot(shorter, shorter)) / static_cast<double>(sites());
  }
};

Box box_of_unit_area(const Parameters& parameters) {
  return {std::sqrt(parameters.aspect), 1 / std::sqrt(parameters.aspect)};
}

/// The most widely spaced of the lattices with a site for every disk.
Lattice widest_lattice(const Parameters& parameters) {
  const auto disks = static_cast<std::int64_t>(parameters.disks);
  const Box box = box_of_unit_area(parameters);
  Lattice best{1, disks, 0};
  double best_spacing = best.spacing(box);
  const auto consider = [&](Lattice lattice) {
    const double spacing = lattice.spacing(box);
    if (spacing > best_spacing) best = lattice, best_spacing = spacing;
  };

  // In a large box, rows along an edge come close enough to the triangular lattice.
  const auto ideal_rows =
      static_cast<std::int64_t>(std::sqrt(2 * disks / std::numbers::sqrt3 / parameters.aspect));
  for (std::int64_t rows = std::max<std::int64_t>(1, ideal_rows - 20); rows <= ideal_rows + 20;
       ++rows) {
    consider({rows, (disks + rows - 1) / rows, rows / 2});
  }
  // A small box may need a tilted one.
  for (std::int64_t sites = disks; disks <= 5000 && sites <= disks + disks / 16 + 2; ++sites) {
    for (std::int64_t rows = 1; rows <= sites; ++rows) {
      for (std::int64_t shear = 0; sites % rows == 0 && shear <= rows / 2; ++shear) {
        consider({rows, sites / rows, shear});
      }
    }
  }
  return best;
}

/// The disks take sites evenly, so that any vacancies are spread out.
template <class Site>
State on_sites(const System& system, std::uint64_t sites, const Site& site) {
  State state = blank_state(system);
  const std::vector<std::uint32_t> ids = mingled_ids(system, {system.random_key, 0});
  for (std::uint64_t k = 0; k < ids.size(); ++k)
    state.positions[ids[k]] = site(static_cast<std::int64_t>(k * sites / ids.size()));
  return state;
}

}  // namespace

void check_lattice_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  if (parameters.environment().has_solids()) {
    check_room(system, max_lattice_packing);
    const std::size_t sites = lattice_among_solids(system).size();
    if (sites >= parameters.disks) return;
    throw InputError(fmt::format(
        "only {} of the {} disks fit on a lattice between these walls and obstacles; lower --phi",
        sites, parameters.disks));
  }
  const Box box = parameters.sides();
  // Two ticks allow for rounding the sites, each of which must have room for the larger disks.
  const double stretch = to_diameters(system.species().widest_contact() + 2) /
                         widest_lattice(parameters).spacing(box_of_unit_area(parameters));
  const double fitting = parameters.packing_fraction * box.area() / (stretch * stretch);
  const double densest = std::min(max_lattice_packing, fitting);
  if (parameters.packing_fraction > densest) {
    throw InputError(fmt::format("--phi must be at most {} for a lattice of {} disks{}, not {}",
                                 std::floor(densest * 1e4) / 1e4, parameters.disks,
                                 system.species().has_two_sizes() ? " of two sizes" : "",
                                 parameters.packing_fraction));
  }
}

std::uint64_t lattice_vacancies(const Parameters& parameters) {
  parameters.validate();
  if (parameters.environment().has_solids()) {
    const std::size_t sites = lattice_among_solids(make_system(parameters)).size();
    return sites - std::min<std::size_t>(sites, parameters.disks);
  }
  return widest_lattice(parameters).sites() - parameters.disks;
}

State lattice_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  check_lattice_start(parameters);
  if (parameters.environment().has_solids()) {
    const std::vector<Position> sites = lattice_among_solids(system);
    return on_sites(system, sites.size(), [&](std::int64_t k) { return sites[k]; });
  }
  const Lattice lattice = widest_lattice(parameters);
  const Box box{static_cast<double>(system.sides().x), static_cast<double>(system.sides().y)};
  return on_sites(system, lattice.sites(), [&](std::int64_t k) {
    const Vec2 site = box.times(lattice.site(k));
    return Position{std::llround(site.x), std::llround(site.y)};
  });
}

}  // namespace activedisks
