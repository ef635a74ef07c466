#include "analysis/structure/density_waves.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numbers>

#include "analysis/structure/fourier.hpp"
#include "analysis/structure/vectors.hpp"

namespace activedisks::structure {
namespace {

constexpr std::size_t points_per_wave = 4;
constexpr std::size_t spline_order = 8;

using Taps = std::array<float, spline_order>;

/// By power of t: the polynomials that give the weights of a disk at t ∈ [0, 1) past a grid point.
/// They follow from the recurrence B_p(x) = [x B_{p−1}(x) + (p − x) B_{p−1}(x − 1)] / (p − 1).
constexpr std::array<Taps, spline_order> spline_polynomials = [] {
  // By piece, then by power. Both are offset by one, so that index −1 reads as zero.
  std::array<std::array<double, spline_order + 1>, spline_order + 1> b{};
  b[1][1] = 1;
  for (int p = 2; p <= int{spline_order}; ++p) {
    const auto lower = b;
    for (int piece = 1; piece <= p; ++piece) {
      for (int k = 1; k <= p; ++k) {
        b[piece][k] = ((piece - 1) * lower[piece][k] + lower[piece][k - 1] +
                       (p - piece + 1) * lower[piece - 1][k] - lower[piece - 1][k - 1]) /
                      (p - 1);
      }
    }
  }
  std::array<Taps, spline_order> taps{};
  for (std::size_t k = 0; k < spline_order; ++k) {
    for (std::size_t tap = 0; tap < spline_order; ++tap) {
      taps[k][tap] = static_cast<float>(b[spline_order - tap][k + 1]);
    }
  }
  return taps;
}();

/// The grid points that a disk covers along one axis. They may run past the end of the grid.
struct Footprint {
  std::size_t first;
  EightFloats weights;

  /// `x` is in grid spacings, and `points` is a power of two.
  Footprint(double x, std::size_t points) {
    const auto whole = static_cast<std::int64_t>(x);
    const auto t = static_cast<float>(x - static_cast<double>(whole));
    first = static_cast<std::size_t>(whole) & (points - 1);
    // Estrin's scheme, whose chains are shorter than Horner's.
    const auto two_terms = [t](std::size_t k) {
      return eight_from(spline_polynomials[k].data()) +
             t * eight_from(spline_polynomials[k + 1].data());
    };
    const float square = t * t;
    weights = two_terms(0) + square * two_terms(2) +
              square * square * (two_terms(4) + square * two_terms(6));
  }
};

/// A periodic grid. It is stored with an overhang on both axes, for the footprints at its edges.
struct Density {
  Density(std::size_t across, std::size_t up)
      : points(across), lines(up), values((lines + spline_order) * pitch()) {}

  /// It leaves room to read sixteen columns from any.
  std::size_t pitch() const { return points + 16; }
  void fold_overhang() {
    for (std::size_t k = 0; k < spline_order * pitch(); ++k)
      values[k] += values[lines * pitch() + k];
    for (std::size_t line = 0; line < lines * pitch(); line += pitch()) {
      for (std::size_t tap = 0; tap < spline_order; ++tap)
        values[line + tap] += values[line + points + tap];
    }
  }

  std::size_t points;
  std::size_t lines;
  std::vector<float> values;
};

constexpr std::size_t disks_per_run = 64;

/// The first disk of each run, in the order of the grid's lines. The box may be folded many times,
/// and this order passes over the grid only once.
std::vector<std::uint32_t> runs_by_line(std::span<const SortedDisks::Disk> disks, double scale,
                                        std::size_t lines) {
  std::vector<std::uint64_t> keys;
  for (std::size_t first = 0; first < disks.size(); first += disks_per_run) {
    keys.push_back(
        (static_cast<std::uint64_t>(scale * disks[first].position.y) & (lines - 1)) << 32 | first);
  }
  std::ranges::sort(keys);
  return {keys.begin(), keys.end()};
}

/// One run.
ACTIVEDISKS_WIDE void spread_on_plane(std::span<const SortedDisks::Disk> disks, Vec2 scale,
                                      Density& density) {
  float* const values = density.values.data();
  const std::size_t points = density.points;
  const std::size_t lines = density.lines;
  const std::size_t pitch = density.pitch();
  // All the weights first. The sums miss the cache, and with nothing else to do they overlap well.
  std::array<Taps, disks_per_run> widths;
  std::array<Taps, disks_per_run> heights;
  std::array<float*, disks_per_run> corners;
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const Footprint across(scale.x * disks[i].position.x, points);
    const Footprint up(scale.y * disks[i].position.y, lines);
    store_eight(across.weights, widths[i].data());
    store_eight(up.weights, heights[i].data());
    corners[i] = values + up.first * pitch + across.first;
  }
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const EightFloats across = eight_from(widths[i].data());
    float* line = corners[i];
#pragma GCC unroll 8
    for (const float height : heights[i]) {
      store_eight(eight_from(line) + height * across, line);
      line += pitch;
    }
  }
}

ACTIVEDISKS_WIDE void spread_on_line(const SortedDisks& disks, double Vec2::*axis, double scale,
                                     Density& density) {
  float* const values = density.values.data();
  const std::size_t points = density.points;
  for (const SortedDisks::Disk& disk : disks.disks()) {
    const Footprint along(scale * (disk.position.*axis), points);
    store_eight(eight_from(values + along.first) + along.weights, values + along.first);
  }
}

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
  for (const std::uint32_t first : runs_by_line(disks.disks(), scale.y, density.lines)) {
    spread_on_plane(disks.disks().subspan(first, std::min(disks_per_run, disks.size() - first)),
                    scale, density);
  }
  density.fold_overhang();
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
  density.fold_overhang();
  std::vector<EightPoints> waves(density.points);
  for (std::size_t k = 0; k < waves.size(); ++k) waves[k].real[0] = density.values[k];
  const Fourier fourier(density.points);
  fourier(waves);
  std::vector<double> power = spline_corrections(reach);
  for (int m = 0; m <= reach; ++m) power[m] *= power_of(waves[fourier.place_of(m)], 0);
  return power;
}

}  // namespace activedisks::structure
