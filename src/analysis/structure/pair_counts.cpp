#include "analysis/structure/pair_counts.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/structure/pair_counts.cpp"
#include "analysis/structure/each_target.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::structure::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 4> doubles;
constexpr hn::Rebind<std::int32_t, decltype(doubles)> ints;
constexpr std::size_t lanes = hn::MaxLanes(doubles);
using Doubles = hn::Vec<decltype(doubles)>;

HWY_INLINE Doubles all(double number) { return hn::Set(doubles, number); }

/// From the `k`-th lane on, the disks are moved far away.
HWY_INLINE Doubles only_first(std::size_t k, Doubles xs) {
  return hn::IfThenElse(hn::FirstN(doubles, k), xs, all(1e100));
}

/// Counts the pairs of a disk of `own` and a disk of `others`, shifted. If the two are the same and
/// unshifted, each pair counts once. Some pairs beyond `reach` in x are counted too, and a distance
/// of `spare` bins or more goes in that bin.
void count_shifted(const Strips& strips, Range own, Range others, Vec2 shift, double reach,
                   double spare, std::uint64_t* counts) {
  const double* const x = strips.x.get();
  const double* const y = strips.y.get();
  const bool same = own.begin == others.begin && shift == Vec2{};
  // The bins wait in a list. Counted at once, each would hold up the loads behind its square root.
  std::array<std::int32_t, 256> waiting;
  std::size_t listed = 0;
  const auto count_waiting = [&]() HWY_ATTR {
    HWY_UNROLL(8)
    for (std::size_t k = 0; k < listed; ++k) ++counts[waiting[k]];
    listed = 0;
  };
  const auto count = [&](std::size_t j, Doubles xs, Doubles ys) HWY_ATTR {
    const Doubles dx = all(x[j]) - xs;
    const Doubles dy = all(y[j]) - ys;
    const Doubles bins = hn::Sqrt(dx * dx + dy * dy) * all(bins_per_diameter);
    hn::StoreU(hn::DemoteTo(ints, hn::Min(bins, all(spare))), ints, &waiting[listed]);
    if ((listed += lanes) == waiting.size()) count_waiting();
  };
  for (std::size_t first = own.begin; first < own.end; first += lanes) {
    const std::size_t end = std::min(first + lanes, own.end);
    const Doubles xs = only_first(end - first, hn::LoadU(doubles, x + first)) - all(shift.x);
    const Doubles ys = hn::LoadU(doubles, y + first) - all(shift.y);
    if (same) {
      for (std::size_t j = first + 1; j < end; ++j) count(j, only_first(j - first, xs), ys);
      others.begin = end;
    }
    const double left = x[first] - shift.x - reach;
    const double right = x[end - 1] - shift.x + reach;
    while (others.begin < others.end && x[others.begin] <= left) ++others.begin;
    for (std::size_t j = others.begin; j < others.end && x[j] < right; ++j) count(j, xs, ys);
  }
  count_waiting();
}

}  // namespace
}  // namespace activedisks::structure::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::structure {

HWY_EXPORT(count_shifted);

void count_from_strip(const Strips& strips, std::size_t strip, double cutoff,
                      std::span<std::uint64_t> counts) {
  const Strips::Strip& own = strips.all[strip];
  const double* const x = strips.x.get();
  const auto first_from = [&](double edge) -> std::size_t {
    return std::lower_bound(x + own.disks.begin, x + own.disks.end, edge) - x;
  };
  const Range left_edge{own.disks.begin, first_from(cutoff + 1)};
  const Range right_edge{first_from(strips.box.x - cutoff - 1), own.disks.end};
  const auto spare = static_cast<double>(counts.size() - 1);
  const auto count_pairs = HWY_DYNAMIC_DISPATCH(count_shifted);
  for (std::size_t s = strip; s < 2 * strips.all.size(); ++s) {
    const Strips::Strip& other = strips.all[s % strips.all.size()];
    const double up = s < strips.all.size() ? 0 : strips.box.y;
    const double gap = std::max(other.low + up - own.high, 0.0);
    if (gap >= cutoff) break;
    const double reach = std::sqrt(cutoff * cutoff - gap * gap) + 1e-3;
    count_pairs(strips, own.disks, other.disks, {0, up}, reach, spare, counts.data());
    count_pairs(strips, right_edge, other.disks, {strips.box.x, up}, reach, spare, counts.data());
    if (s != strip)
      count_pairs(strips, left_edge, other.disks, {-strips.box.x, up}, reach, spare, counts.data());
  }
}

}  // namespace activedisks::structure
#endif
