#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "activedisks/box.hpp"
#include "activedisks/parameters.hpp"
#include "activedisks/vec2.hpp"

namespace activedisks {

/// The disks at one moment, from an engine or from a file. Lengths are in diameters.
struct Snapshot {
  /// Lx, which is the side L of a square.
  double box = 0;
  /// In sweeps, or in the file's own steps.
  std::uint64_t time = 0;
  /// In order of id. They may lie outside the box.
  std::vector<Vec2> positions;
  /// The step vectors, or a file's orientations as unit vectors. Empty where they are unknown.
  std::vector<Vec2> steps;
  /// Whether positions follow the disks across the boundary, so that differences are displacements.
  bool unwrapped = false;
  /// Ly, or zero for a square.
  double box_y = 0;
  /// By disk, or empty if there is one species.
  std::vector<Species> species{};
  /// By disk, or empty if all are 1.
  std::vector<double> diameters{};
  /// A file's own ids, increasing. If there are none, a disk is known by its place.
  std::vector<std::int64_t> ids{};
  Periodicity periodic{};
  /// A run knows it, and so does a GSD file that a run wrote.
  Environment environment{};

  Box sides() const { return {box, box_y == 0 ? box : box_y}; }
  void set_sides(Box sides) {
    box = sides.x;
    box_y = sides.is_square() ? 0 : sides.y;
  }

  /// Walls also close their axes.
  void set_environment(const Environment& around) {
    environment = around;
    if (around.has_walls()) periodic = around.periodic();
  }

  /// The sides, but so long on an axis that does not repeat that no disk meets an image along it.
  Box periods() const;

  std::int64_t id_of(std::size_t disk) const {
    return ids.empty() ? static_cast<std::int64_t>(disk) : ids[disk];
  }
  Species species_of(std::size_t disk) const {
    return species.empty() ? Species::a : species[disk];
  }
  double diameter_of(std::size_t disk) const { return diameters.empty() ? 1 : diameters[disk]; }
  double largest_diameter() const;
  /// The covered area over that inside the walls, or the box's.
  double packing_fraction() const;

  /// Throws InputError unless the species, diameters and ids are one for each disk or none, the
  /// diameters are positive and finite, and the ids increase.
  void check_kinds() const;
};

}  // namespace activedisks
