#include "analysis/structure/density_waves.hpp"

#include <kiss_fft.h>
#include <kiss_fftr.h>

#include <array>
#include <cmath>
#include <cstdint>
#include <memory>
#include <new>
#include <numbers>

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
  Taps weights;

  /// `x` is in grid spacings, and `points` is a power of two.
  Footprint(double x, std::size_t points) : weights(spline_polynomials.back()) {
    const auto whole = static_cast<std::int64_t>(x);
    const auto t = static_cast<float>(x - static_cast<double>(whole));
    first = static_cast<std::size_t>(whole) & (points - 1);
    for (std::size_t k = spline_order - 1; k-- > 0;) {
#pragma omp simd
      for (std::size_t tap = 0; tap < spline_order; ++tap) {
        weights[tap] = weights[tap] * t + spline_polynomials[k][tap];
      }
    }
  }

  void add_to(float* line, float scale) const {
#pragma omp simd
    for (std::size_t tap = 0; tap < spline_order; ++tap) line[first + tap] += scale * weights[tap];
  }
};

/// By m, the factor that undoes the spline's damping of the power.
std::vector<double> spline_corrections(int reach) {
  std::vector<double> corrections(reach + 1, 1);
  for (int m = 1; m <= reach; ++m) {
    const double angle = std::numbers::pi * m / (static_cast<double>(points_per_wave) * reach);
    corrections[m] = std::pow(angle / std::sin(angle), 2 * spline_order);
  }
  return corrections;
}

struct FreePlan {
  void operator()(void* plan) const { kiss_fft_free(plan); }
};

template <class Plan>
std::unique_ptr<Plan, FreePlan> own_plan(Plan* plan) {
  if (plan == nullptr) throw std::bad_alloc();
  return std::unique_ptr<Plan, FreePlan>(plan);
}

/// Transforms periodic lines of real numbers, each stored with an overhang of one footprint.
class LineTransform {
 public:
  explicit LineTransform(std::size_t points)
      : points_(points),
        plan_(own_plan(kiss_fftr_alloc(static_cast<int>(points), 0, nullptr, nullptr))),
        waves_(points / 2 + 1) {}

  const std::vector<kiss_fft_cpx>& operator()(float* line) {
    for (std::size_t tap = 0; tap < spline_order; ++tap) line[tap] += line[points_ + tap];
    kiss_fftr(plan_.get(), line, waves_.data());
    return waves_;
  }

 private:
  std::size_t points_;
  std::unique_ptr<kiss_fftr_state, FreePlan> plan_;
  std::vector<kiss_fft_cpx> waves_;
};

double power_of(kiss_fft_cpx wave) { return double{wave.r} * wave.r + double{wave.i} * wave.i; }

/// The density transformed along x only: by m, then by grid line.
std::vector<kiss_fft_cpx> transform_lines(const SortedDisks& disks, double stride,
                                          Vector2<int> reach) {
  const std::size_t points = points_per_wave * reach.x;
  const std::size_t lines = points_per_wave * reach.y;
  const std::size_t pitch = points + spline_order;
  const Vec2 scale{stride * static_cast<double>(points) / disks.box().x,
                   stride * static_cast<double>(lines) / disks.box().y};
  std::vector<float> grid(lines * pitch);
  for (const auto& disk : disks.disks()) {
    const Footprint across(scale.x * disk.position.x, points);
    const Footprint up(scale.y * disk.position.y, lines);
    for (std::size_t tap = 0; tap < spline_order; ++tap) {
      across.add_to(&grid[((up.first + tap) & (lines - 1)) * pitch], up.weights[tap]);
    }
  }
  LineTransform transform(points);
  // Columns a power of two apart would share their places in the cache.
  const std::size_t column_pitch = lines + spline_order;
  std::vector<kiss_fft_cpx> columns((reach.x + 1) * column_pitch);
  for (std::size_t line = 0; line < lines; ++line) {
    const std::vector<kiss_fft_cpx>& waves = transform(&grid[line * pitch]);
    for (int m = 0; m <= reach.x; ++m) columns[m * column_pitch + line] = waves[m];
  }
  return columns;
}

}  // namespace

PlaneWaves::PlaneWaves(const SortedDisks& disks, double stride, Vector2<int> reach)
    : reach_(reach) {
  const std::vector<kiss_fft_cpx> columns = transform_lines(disks, stride, reach);
  const std::size_t pitch = columns.size() / (reach.x + 1);
  const std::vector<double> across = spline_corrections(reach.x);
  const std::vector<double> up = spline_corrections(reach.y);
  const int points = int{points_per_wave} * reach.y;
  const auto plan = own_plan(kiss_fft_alloc(points, 0, nullptr, nullptr));
  std::vector<kiss_fft_cpx> waves(points);
  power_.resize(index(reach.x, reach.y) + 1);
  for (int m = 0; m <= reach.x; ++m) {
    kiss_fft(plan.get(), &columns[m * pitch], waves.data());
    for (int n = -reach.y; n <= reach.y; ++n) {
      power_[index(m, n)] =
          static_cast<float>(power_of(waves[n < 0 ? n + points : n]) * across[m] * up[std::abs(n)]);
    }
  }
}

std::vector<double> axial_power(const SortedDisks& disks, double Vec2::*axis, int reach) {
  const std::size_t points = points_per_wave * reach;
  const double scale = static_cast<double>(points) / (disks.box().times(Vec2{1, 1}).*axis);
  std::vector<float> line(points + spline_order);
  for (const auto& disk : disks.disks()) {
    Footprint(scale * (disk.position.*axis), points).add_to(line.data(), 1);
  }
  LineTransform transform(points);
  const std::vector<kiss_fft_cpx>& waves = transform(line.data());
  std::vector<double> power = spline_corrections(reach);
  for (int m = 0; m <= reach; ++m) power[m] *= power_of(waves[m]);
  return power;
}

}  // namespace activedisks::structure
