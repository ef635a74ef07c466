#include "activedisks/snapshot.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <numeric>

#include "activedisks/errors.hpp"

namespace activedisks {

std::string describe(Box box) {
  return box.is_square() ? fmt::format("side {}", box.x)
                         : fmt::format("sides {} by {}", box.x, box.y);
}

double Snapshot::largest_diameter() const {
  return diameters.empty() ? 1 : std::ranges::max(diameters);
}

double Snapshot::packing_fraction() const {
  const double squares = diameters.empty() ? static_cast<double>(positions.size())
                                           : std::inner_product(diameters.begin(), diameters.end(),
                                                                diameters.begin(), 0.0);
  return std::numbers::pi * squares / (4 * sides().area());
}

void Snapshot::check_kinds() const {
  for (const std::size_t count : {species.size(), diameters.size()}) {
    if (count == 0 || count == positions.size()) continue;
    throw InputError(
        fmt::format("there are {} disks, but {} species or diameters", positions.size(), count));
  }
  for (const double& size : diameters) {
    if (size > 0 && std::isfinite(size)) continue;
    throw InputError(fmt::format("disk {} has diameter {}, which must be positive and finite",
                                 &size - diameters.data(), size));
  }
}

}  // namespace activedisks
