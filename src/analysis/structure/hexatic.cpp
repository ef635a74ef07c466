#include "analysis/structure/hexatic.hpp"

#include <algorithm>
#include <cmath>

#include "activedisks/hexatic.hpp"

namespace activedisks {
namespace structure {

std::complex<double> hexatic_of(const Strips& strips, std::size_t place, const Nearest& nearest) {
  std::complex<double> sum;
  // The nearest of all is at a distance of zero.
  for (const std::uint32_t other : std::span(nearest).subspan<1>()) {
    const auto [x, y] = strips.separation(place, other);
    const double squared = x * x + y * y;
    const double inverse = 1 / (squared > 0 ? squared : 1);
    const double cos_twice = (x * x - y * y) * inverse;
    const double sin_twice = 2 * x * y * inverse;
    sum += std::complex(cos_twice * (4 * cos_twice * cos_twice - 3),
                        sin_twice * (3 - 4 * sin_twice * sin_twice));
  }
  return sum * (1 / std::clamp(static_cast<double>(strips.size) - 1, 1.0, 6.0));
}

}  // namespace structure

std::vector<std::complex<double>> hexatic_order(const Snapshot& snapshot) {
  const structure::Strips strips = structure::strips_of(snapshot);
  std::vector<std::complex<double>> order(strips.size);
  structure::for_each_disk(strips, [&](std::size_t place, const structure::Nearest& nearest) {
    order[strips.ids[place]] = hexatic_of(strips, place, nearest);
  });
  return order;
}

}  // namespace activedisks
