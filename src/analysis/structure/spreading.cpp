#include "analysis/structure/spreading.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/structure/spreading.cpp"
#include "analysis/structure/each_target.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::structure::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, spline_order> floats;
constexpr std::size_t lanes = hn::MaxLanes(floats);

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
  HWY_INLINE void set(double x, std::size_t points) {
    const auto whole = static_cast<std::int64_t>(x);
    const auto t = hn::Set(floats, static_cast<float>(x - static_cast<double>(whole)));
    const auto square = t * t;
    first = static_cast<std::size_t>(whole) & (points - 1);
    for (std::size_t tap = 0; tap < spline_order; tap += lanes) {
      // Estrin's scheme, whose chains are shorter than Horner's.
      const auto two_terms = [&](std::size_t k) HWY_ATTR {
        return hn::LoadU(floats, &spline_polynomials[k][tap]) +
               t * hn::LoadU(floats, &spline_polynomials[k + 1][tap]);
      };
      hn::StoreU(two_terms(0) + square * two_terms(2) +
                     square * square * (two_terms(4) + square * two_terms(6)),
                 floats, &weights[tap]);
    }
  }

  HWY_INLINE void add_to(float* line, float factor) const {
    for (std::size_t tap = 0; tap < spline_order; tap += lanes) {
      const auto more = hn::Set(floats, factor) * hn::LoadU(floats, &weights[tap]);
      hn::StoreU(hn::LoadU(floats, line + tap) + more, floats, line + tap);
    }
  }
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

void spread_over_plane(std::span<const SortedDisks::Disk> disks, Vec2 scale, Density& density) {
  float* const values = density.values.data();
  const std::size_t pitch = density.pitch();
  std::array<Footprint, disks_per_run> across;
  std::array<Footprint, disks_per_run> up;
  for (const std::uint32_t first : runs_by_line(disks, scale.y, density.lines)) {
    const std::size_t count = std::min(disks_per_run, disks.size() - first);
    // All the weights first. The sums miss the cache, and with nothing else to do they overlap
    // well.
    for (std::size_t i = 0; i < count; ++i) {
      across[i].set(scale.x * disks[first + i].position.x, density.points);
      up[i].set(scale.y * disks[first + i].position.y, density.lines);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Footprint along = across[i];
      float* const corner = values + up[i].first * pitch + along.first;
      HWY_UNROLL(8)
      for (std::size_t k = 0; k < spline_order; ++k)
        along.add_to(corner + k * pitch, up[i].weights[k]);
    }
  }
}

void spread_over_line(std::span<const SortedDisks::Disk> disks, double Vec2::*axis, double scale,
                      Density& density) {
  float* const values = density.values.data();
  const std::size_t points = density.points;
  for (const SortedDisks::Disk& disk : disks) {
    Footprint along;
    along.set(scale * (disk.position.*axis), points);
    along.add_to(values + along.first, 1);
  }
}

}  // namespace
}  // namespace activedisks::structure::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::structure {

HWY_EXPORT(spread_over_plane);
HWY_EXPORT(spread_over_line);

void spread_on_plane(const SortedDisks& disks, Vec2 scale, Density& density) {
  HWY_DYNAMIC_DISPATCH(spread_over_plane)(disks.disks(), scale, density);
  density.fold_overhang();
}

void spread_on_line(const SortedDisks& disks, double Vec2::*axis, double scale, Density& density) {
  HWY_DYNAMIC_DISPATCH(spread_over_line)(disks.disks(), axis, scale, density);
  density.fold_overhang();
}

}  // namespace activedisks::structure
#endif
