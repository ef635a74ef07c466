#include "model/two_species.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace activedisks {
namespace {

/// Single precision, or six digits.
constexpr double size_rounding = 2e-6;

/// The larger disks are B.
std::vector<Species> species_by_size(const Snapshot& snapshot) {
  const double largest = snapshot.largest_diameter();
  std::vector<Species> species;
  for (const double size : snapshot.diameters) {
    const bool is_b = std::abs(size - 1) > size_rounding;
    if (is_b &&
        (size < largest - size_rounding || size < 1 || size > max_diameter + size_rounding)) {
      throw InputError(fmt::format(
          "disk {} has diameter {:.7g}, but a run has one size, or two: 1, and one of up to {}",
          species.size(), size, max_diameter));
    }
    species.push_back(is_b ? Species::b : Species::a);
  }
  return species;
}

Snapshot with_b_last(const Snapshot& snapshot, const std::vector<Species>& species) {
  Snapshot sorted{.box = snapshot.box, .time = snapshot.time, .box_y = snapshot.box_y};
  for (const Species wanted : {Species::a, Species::b}) {
    for (std::size_t disk = 0; disk < species.size(); ++disk) {
      if (species[disk] != wanted) continue;
      sorted.positions.push_back(snapshot.positions[disk]);
      if (snapshot.steps.size() == species.size()) sorted.steps.push_back(snapshot.steps[disk]);
    }
  }
  return sorted;
}

}  // namespace

std::optional<Snapshot> adopt_species(const Snapshot& snapshot, Parameters& parameters,
                                      const Notify& note) {
  snapshot.check_kinds();
  const std::vector<Species> by_size = species_by_size(snapshot);
  const bool two_sizes = std::ranges::count(by_size, Species::b) > 0;
  const std::vector<Species>& species = two_sizes ? by_size : snapshot.species;
  const auto disks_b = std::ranges::count(species, Species::b);
  const bool in_order = std::ranges::is_sorted(species);
  const bool b_differs = two_sizes || parameters.persistence_time_b || parameters.fraction_b > 0;
  // Names alone are no reason to renumber the disks.
  if (disks_b == 0 || (!in_order && !b_differs)) return std::nullopt;

  parameters.fraction_b = static_cast<double>(disks_b) / static_cast<double>(species.size());
  parameters.diameter_b = two_sizes ? std::min(snapshot.largest_diameter(), max_diameter) : 1;
  if (note && !snapshot.species.empty() && species != snapshot.species) {
    note("the larger disks are species B in this run, whatever their types in the file");
  }
  if (in_order) return std::nullopt;
  if (note) note("the disks were renumbered, so that species B has the last ids");
  return with_b_last(snapshot, species);
}

}  // namespace activedisks
