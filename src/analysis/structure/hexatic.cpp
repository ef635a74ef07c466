#include "analysis/structure/hexatic.hpp"

#include <algorithm>
#include <cmath>

#include "activedisks/hexatic.hpp"
#include "analysis/structure/nearest.hpp"
#include "analysis/structure/vectors.hpp"

namespace activedisks {
namespace structure {
namespace {

/// The sums of exp(6iθ) over the bonds of the disks from the place `first` on. A bond of length
/// zero adds nothing.
ACTIVEDISKS_WIDE void sum_phases(const Strips& strips, std::size_t first,
                                 std::span<const Nearest> nearest, std::complex<double>* sums) {
  for (std::size_t i = 0; i < nearest.size(); i += 4) {
    const std::size_t last = nearest.size() - 1;
    const Nearest* const of[] = {&nearest[i], &nearest[std::min(i + 1, last)],
                                 &nearest[std::min(i + 2, last)], &nearest[std::min(i + 3, last)]};
    const auto bonds = [&](const double* r, double side, std::size_t rank) {
      const FourDoubles others{r[(*of[0])[rank]], r[(*of[1])[rank]], r[(*of[2])[rank]],
                               r[(*of[3])[rank]]};
      const FourDoubles d = others - four_from(r + first + i);
      return d > side / 2 ? d - side : d < -side / 2 ? d + side : d;
    };
    FourDoubles real{};
    FourDoubles imaginary{};
    // The nearest of all is at a distance of zero.
    for (std::size_t rank = 1; rank < Nearest().size(); ++rank) {
      const FourDoubles x = bonds(strips.x.get(), strips.box.x, rank);
      const FourDoubles y = bonds(strips.y.get(), strips.box.y, rank);
      const FourDoubles squared = x * x + y * y;
      const FourDoubles inverse = 1 / (squared > 0 ? squared : 1);
      const FourDoubles cos_twice = (x * x - y * y) * inverse;
      const FourDoubles sin_twice = 2 * x * y * inverse;
      real += cos_twice * (4 * cos_twice * cos_twice - 3);
      imaginary += sin_twice * (3 - 4 * sin_twice * sin_twice);
    }
    for (std::size_t lane = 0; lane < 4 && i + lane <= last; ++lane)
      sums[i + lane] = {real[lane], imaginary[lane]};
  }
}

}  // namespace

std::vector<std::complex<double>> hexatic_in_strip(const Strips& strips, std::size_t strip) {
  const std::vector<Nearest> nearest = nearest_in_strip(strips, strip);
  std::vector<std::complex<double>> order(nearest.size());
  sum_phases(strips, strips.all[strip].disks.begin, nearest, order.data());
  const double each = 1 / std::clamp(static_cast<double>(strips.size) - 1, 1.0, 6.0);
  for (std::complex<double>& psi : order) psi *= each;
  return order;
}

}  // namespace structure

std::vector<std::complex<double>> hexatic_order(const Snapshot& snapshot) {
  // ψ₆ has no unit of length, so the disks may be far closer than their diameter.
  const double spacing =
      std::sqrt(snapshot.sides().area() / (1 + static_cast<double>(snapshot.positions.size())));
  const structure::Strips strips(structure::SortedDisks::in_rows(snapshot, std::min(spacing, 1.0)));
  std::vector<std::complex<double>> order(strips.size);
  run_tasks(strips.all.size(), strips.size, [&](std::size_t strip) {
    std::size_t place = strips.all[strip].disks.begin;
    for (const std::complex<double> psi : hexatic_in_strip(strips, strip))
      order[strips.ids[place++]] = psi;
  });
  return order;
}

}  // namespace activedisks
