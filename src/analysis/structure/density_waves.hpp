#pragma once

#include <cstddef>
#include <vector>

#include "analysis/structure/sorted_disks.hpp"

/// |ρ(q)|² = |Σ exp(i q·r)|² on many wave vectors at once. The disks are spread on a grid with a
/// B-spline, the grid is transformed, and the spline's own transform is divided out. The grid has
/// four points to the shortest wavelength, which keeps the error in ρ near 10⁻⁴ of its usual size.
namespace activedisks::structure {

/// |ρ|² at q = 2π × stride × (m / Lx, n / Ly), for m from 0 to reach.x and |n| up to reach.y.
///
/// These waves repeat `stride` times along each side, so the box is folded onto one repeat first,
/// and the cost does not depend on the stride.
class PlaneWaves {
 public:
  /// Each reach is a power of two, 2 at least.
  PlaneWaves(const SortedDisks& disks, double stride, Vector2<int> reach);

  double power(int m, int n) const { return power_[index(m, n)]; }

 private:
  std::size_t index(int m, int n) const { return m * (2 * reach_.y + 1) + n + reach_.y; }

  Vector2<int> reach_;
  std::vector<float> power_;
};

/// |ρ|² at q = 2πm/L along one axis, for m from 0 to `reach`, a power of two, 2 at least.
std::vector<double> axial_power(const SortedDisks& disks, double Vec2::*axis, int reach);

}  // namespace activedisks::structure
