#include "analysis/structure/density_waves.hpp"

#include <cmath>
#include <cstring>
#include <numbers>

#include "analysis/structure/fourier.hpp"
#include "analysis/structure/spreading.hpp"

namespace activedisks::structure {
namespace {

constexpr std::size_t points_per_wave = 4;

/// By m, the factor that undoes the spline's damping of the power.
std::vector<double> spline_corrections(int reach) {
  std::vector<double> corrections(reach + 1, 1);
  for (int m = 1; m <= reach; ++m) {
    const double angle = std::numbers::pi * m / (static_cast<double>(points_per_wave) * reach);
    corrections[m] = std::pow(angle / std::sin(angle), 2 * spline_order);
  }
  return corrections;
}

double power_of(const EightPoints& waves, std::size_t lane) {
  return double{waves.real[lane]} * waves.real[lane] +
         double{waves.imaginary[lane]} * waves.imaginary[lane];
}

/// The density transformed along y only, for n from 0 to `reach`: by n / 8 and then by column, with
/// n % 8 as the lane.
std::vector<EightPoints> transform_columns(const Density& density, int reach) {
  const Fourier fourier(density.lines);
  std::vector<EightPoints> rows((reach / 8 + 1) * density.points);
  std::vector<EightPoints> columns(density.lines);
  // Eight columns are the real parts, and the next eight the imaginary ones.
  for (std::size_t first = 0; first < density.points; first += 16) {
    for (std::size_t line = 0; line < density.lines; ++line) {
      const float* const sixteen = &density.values[line * density.pitch() + first];
      __builtin_prefetch(sixteen + 16, 0, 2);
      std::memcpy(&columns[line], sixteen, sizeof(EightPoints));
    }
    fourier(columns);
    for (int n = 0; n <= reach; ++n) {
      const EightPoints& plus = columns[fourier.place_of(n)];
      const EightPoints& minus = columns[fourier.place_of(-n)];
      EightPoints* const out = &rows[n / 8 * density.points + first];
      for (std::size_t k = 0; k < 8; ++k) {
        out[k].real[n % 8] = (plus.real[k] + minus.real[k]) / 2;
        out[k].imaginary[n % 8] = (plus.imaginary[k] - minus.imaginary[k]) / 2;
      }
      for (std::size_t k = 0; k < 8 && density.points > 8; ++k) {
        out[k + 8].real[n % 8] = (plus.imaginary[k] + minus.imaginary[k]) / 2;
        out[k + 8].imaginary[n % 8] = (minus.real[k] - plus.real[k]) / 2;
      }
    }
  }
  return rows;
}

}  // namespace

PlaneWaves::PlaneWaves(const SortedDisks& disks, double stride, Vector2<int> reach)
    : reach_(reach), power_(index(reach.x, reach.y) + 1) {
  Density density(points_per_wave * reach.x, points_per_wave * reach.y);
  const Vec2 scale{stride * static_cast<double>(density.points) / disks.box().x,
                   stride * static_cast<double>(density.lines) / disks.box().y};
  spread_on_plane(disks, scale, density);
  std::vector<EightPoints> rows = transform_columns(density, reach.y);

  const std::vector<double> across = spline_corrections(reach.x);
  const std::vector<double> up = spline_corrections(reach.y);
  const Fourier fourier(density.points);
  for (int first = 0; first <= reach.y; first += 8) {
    const std::span waves(&rows[first / 8 * density.points], density.points);
    fourier(waves);
    for (int m = -reach.x; m <= reach.x; ++m) {
      for (int n = first; n < first + 8 && n <= reach.y; ++n) {
        const auto power = static_cast<float>(power_of(waves[fourier.place_of(m)], n - first) *
                                              across[std::abs(m)] * up[n]);
        // The power is the same at q and at −q.
        if (m >= 0) power_[index(m, n)] = power;
        if (m <= 0) power_[index(-m, -n)] = power;
      }
    }
  }
}

std::vector<double> axial_power(const SortedDisks& disks, double Vec2::*axis, int reach) {
  Density density(points_per_wave * reach, 1);
  spread_on_line(disks, axis,
                 static_cast<double>(density.points) / (disks.box().times(Vec2{1, 1}).*axis),
                 density);
  std::vector<EightPoints> waves(density.points);
  for (std::size_t k = 0; k < waves.size(); ++k) waves[k].real[0] = density.values[k];
  const Fourier fourier(density.points);
  fourier(waves);
  std::vector<double> power = spline_corrections(reach);
  for (int m = 0; m <= reach; ++m) power[m] *= power_of(waves[fourier.place_of(m)], 0);
  return power;
}

}  // namespace activedisks::structure
