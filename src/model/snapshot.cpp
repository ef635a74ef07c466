#include "activedisks/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numbers>
#include <numeric>

#include "activedisks/errors.hpp"

namespace activedisks {

std::string describe(Box box) {
  return box.is_square() ? fmt::format("side {}", box.x)
                         : fmt::format("sides {} by {}", box.x, box.y);
}

Periodicity Periodicity::named(const std::string& name) {
  for (const Periodicity axes :
       {Periodicity{true, true}, {true, false}, {false, true}, {false, false}}) {
    if (name == axes.name()) return axes;
  }
  throw InputError(fmt::format("--periodic must be xy, x, y or none, not '{}'", name));
}

Box Snapshot::periods() const {
  if (periodic.both()) return sides();
  // The farthest neighbour is across the diagonal, and the widest gap of a contact is 10.
  const double open = 3 * sides().longer() + 2 * largest_diameter() + 20;
  return {periodic.x ? sides().x : open, periodic.y ? sides().y : open};
}

double Snapshot::largest_diameter() const {
  return diameters.empty() ? 1 : std::ranges::max(diameters);
}

double Snapshot::packing_fraction() const {
  const double squares = diameters.empty() ? static_cast<double>(positions.size())
                                           : std::inner_product(diameters.begin(), diameters.end(),
                                                                diameters.begin(), 0.0);
  return std::numbers::pi * squares / (4 * sides().area() * environment.share_inside());
}

void Snapshot::check_kinds() const {
  for (const std::size_t count : {species.size(), diameters.size(), ids.size()}) {
    if (count == 0 || count == positions.size()) continue;
    throw InputError(fmt::format("there are {} disks, but {} species, diameters or ids",
                                 positions.size(), count));
  }
  if (std::ranges::adjacent_find(ids, std::greater_equal()) != ids.end()) {
    throw InputError("the ids must increase from each disk to the next");
  }
  for (const double& size : diameters) {
    if (size > 0 && std::isfinite(size)) continue;
    throw InputError(fmt::format("disk {} has diameter {}, which must be positive and finite",
                                 &size - diameters.data(), size));
  }
}

}  // namespace activedisks
