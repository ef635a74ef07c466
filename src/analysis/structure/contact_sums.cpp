// A run in equilibrium may sum its contacts every few sweeps, so this is vector code. It tests a
// vector of disks against each of their neighbours in turn, and keeps a bit for each outcome, since
// no processor could guess them.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "analysis/structure/pressure.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/structure/contact_sums.cpp"
#include "analysis/structure/each_target.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::structure::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

class ContactSummer {
 public:
  ContactSummer(const SortedDisks& disks, ContactFit fit) : disks_(disks), fit_(fit) {}

  void add(const SortedDisks::RowPair& rows) {
    const SortedDisks::Disk* const disks = disks_.disks().data();
    const double cutoff = fit_.cutoff();
    const Vec2 shift = disks_.box().times(rows.image);
    Range other = rows.other;
    for (std::size_t first = rows.own.begin; first < rows.own.end; first += lanes) {
      const std::size_t count = std::min(lanes, rows.own.end - first);
      std::array<double, lanes> x{};
      std::array<double, lanes> y{};
      double highest = 0;
      HWY_UNROLL(4)
      for (std::size_t k = 0; k < lanes; ++k) {
        x[k] = disks[first + std::min(k, count - 1)].position.x;
        y[k] = disks[first + std::min(k, count - 1)].position.y;
        highest = std::max(highest, y[k]);
      }
      if (rows.floor - highest + shift.y >= cutoff) continue;
      const auto gap_in_x = [&](std::size_t j, double from) {
        return disks[j].position.x - from + shift.x;
      };
      if (rows.is_one_row) other.begin = first + 1;
      while (other.begin < other.end && gap_in_x(other.begin, x.front()) <= -cutoff) ++other.begin;

      const auto xs = hn::LoadU(doubles, x.data());
      const auto ys = hn::LoadU(doubles, y.data());
      std::size_t tested = tested_;
      std::uint64_t close = close_;
      for (std::size_t j = other.begin; j < other.end && gap_in_x(j, x.back()) < cutoff; ++j) {
        const auto dx = hn::Set(doubles, disks[j].position.x) - xs + hn::Set(doubles, shift.x);
        const auto dy = hn::Set(doubles, disks[j].position.y) - ys + hn::Set(doubles, shift.y);
        const auto squared = dx * dx + dy * dy;
        std::uint8_t bits = 0;
        hn::StoreMaskBits(doubles, squared < hn::Set(doubles, cutoff * cutoff), &bits);
        const std::size_t wanted = rows.is_one_row ? std::min(count, j - first) : count;
        close |= std::uint64_t{bits & ((1U << wanted) - 1)} << tested;
        hn::StoreU(squared, doubles, &tested_squares_[tested]);
        tested_disks_[tested / lanes] = {static_cast<std::uint32_t>(first),
                                         static_cast<std::uint32_t>(j)};
        if ((tested += lanes) == 64) list(std::exchange(close, 0)), tested = 0;
      }
      tested_ = tested;
      close_ = close;
    }
  }

  Contacts finish() {
    list(close_);
    weigh();
    return sum_;
  }

 private:
  static constexpr hn::CappedTag<double, 4> doubles{};
  static constexpr std::size_t lanes = hn::MaxLanes(doubles);
  static constexpr std::size_t most_listed = 256;

  HWY_NOINLINE void list(std::uint64_t close) {
    std::size_t listed = listed_;
    for (; close != 0; close &= close - 1) {
      const auto bit = static_cast<std::size_t>(std::countr_zero(close));
      const auto [first, j] = tested_disks_[bit / lanes];
      const std::size_t i = first + bit % lanes;
      if (i == j) continue;  // A disk never collides with its own image.
      squares_[listed] = tested_squares_[bit];
      ones_[listed] = disks_.diameter(i);
      others_[listed++] = disks_.diameter(j);
    }
    listed_ = listed;
    if (listed + 64 > most_listed) weigh();
  }

  /// The compiler makes vector code of the first loop.
  HWY_NOINLINE void weigh() {
    const std::size_t count = std::exchange(listed_, 0);
    const ContactFit fit = fit_;
    std::array<double, most_listed> gaps;
    ExactSum weight;
    std::int64_t overlaps = 0;
    for (std::size_t k = 0; k < count; ++k) {
      gaps[k] = ContactFit::gap(std::sqrt(squares_[k]), ones_[k], others_[k]);
      weight.add(fit.weight(gaps[k]));
      overlaps += gaps[k] < 0 ? 1 : 0;
    }
    sum_.weight += weight;
    for (std::size_t k = 0; overlaps > 0 && k < count; ++k)
      sum_.smallest_gap = std::min(sum_.smallest_gap, gaps[k]);
  }

  const SortedDisks& disks_;
  ContactFit fit_;
  Contacts sum_;

  /// The pairs that were tested last: a bit for each, and for each vector of them the first of its
  /// own disks and the other one.
  std::size_t tested_ = 0;
  std::uint64_t close_ = 0;
  std::array<double, 64> tested_squares_;
  std::array<std::array<std::uint32_t, 2>, 64 / lanes> tested_disks_;

  /// The close pairs that have yet to be weighed: the squares of their distances, and their
  /// diameters.
  std::size_t listed_ = 0;
  std::array<double, most_listed> squares_;
  std::array<double, most_listed> ones_;
  std::array<double, most_listed> others_;
};

Contacts sum_band(const SortedDisks& disks, std::size_t band, ContactFit fit) {
  ContactSummer summer(disks, fit);
  disks.for_each_row_pair(band, fit.cutoff(),
                          [&](const SortedDisks::RowPair& rows) { summer.add(rows); });
  return summer.finish();
}

}  // namespace
}  // namespace activedisks::structure::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::structure {

HWY_EXPORT(sum_band);

Contacts sum_contacts(const SortedDisks& disks, ContactFit fit) {
  std::vector<Contacts> bands(disks.bands());
  run_tasks(bands.size(), disks.size(), [&](std::size_t band) {
    bands[band] = HWY_DYNAMIC_DISPATCH(sum_band)(disks, band, fit);
  });
  Contacts all;
  for (const auto& [weight, smallest_gap] : bands) {
    all.weight += weight;
    all.smallest_gap = std::min(all.smallest_gap, smallest_gap);
  }
  return all;
}

}  // namespace activedisks::structure
#endif
