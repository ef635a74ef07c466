// A few disks of a strip, one in each lane of a vector, search together, outwards from where they
// lie, until nothing further on could be nearer to any of them.

#include "analysis/structure/nearest.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/structure/nearest.cpp"
#include "analysis/structure/each_target.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::structure::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<double, 4> doubles;
constexpr hn::RebindToSigned<decltype(doubles)> words;
constexpr std::size_t lanes = hn::MaxLanes(doubles);
using Doubles = hn::Vec<decltype(doubles)>;

HWY_INLINE Doubles all(double number) { return hn::Set(doubles, number); }

class Searches {
 public:
  /// From the place `first` on. Lanes past `last` repeat it.
  HWY_INLINE Searches(const Strips& strips, std::size_t first, std::size_t last)
      : strips_(strips),
        own_(first),
        place_mask_(static_cast<std::int64_t>(std::bit_ceil(strips.size) - 1)) {
    const auto within = hn::FirstN(doubles, last + 1 - first);
    x_ = hn::IfThenElse(within, hn::LoadU(doubles, &strips.x[first]), all(strips.x[last]));
    y_ = hn::IfThenElse(within, hn::LoadU(doubles, &strips.y[first]), all(strips.y[last]));
    HWY_UNROLL(7)
    for (Doubles& best : best_) best = all(none);
  }

  /// The square of each disk's distance from a strip, round the box.
  HWY_INLINE Doubles below(const Strips::Strip& strip) const {
    const Doubles direct = hn::Max(all(strip.low) - y_, y_ - all(strip.high));
    const Doubles round = all(strips_.box.y) - hn::Max(all(strip.high) - y_, y_ - all(strip.low));
    const Doubles distance = hn::Max(hn::Min(direct, round), all(0));
    return distance * distance;
  }
  HWY_INLINE bool could_gain(Doubles squared) const {
    return !hn::AllFalse(doubles, squared < without_place(best_[last_rank]));
  }

  /// Takes a strip's disks from `start` to the right, and then to the left, each once at most.
  HWY_INLINE void scan(Range disks, std::size_t start, Doubles below) {
    const double* const x = strips_.x.get();
    std::size_t left = disks.size();
    double shift = 0;
    for (std::size_t next = start; left > 0;) {
      if (next == disks.end) std::tie(next, shift) = std::pair(disks.begin, strips_.box.x);
      if (!could_gain_beyond(all(x[next] + shift) - x_, below)) break;
      const std::size_t count = std::min({run, left, disks.end - next});
      consider(next, count);
      next += count;
      left -= count;
    }
    shift = 0;
    for (std::size_t end = start; left > 0;) {
      if (end == disks.begin) std::tie(end, shift) = std::pair(disks.end, strips_.box.x);
      if (!could_gain_beyond(x_ + all(shift) - all(x[end - 1]), below)) break;
      const std::size_t count = std::min({run, left, end - disks.begin});
      end -= count;
      left -= count;
      consider(end, count);
    }
  }

  HWY_INLINE void write_to(std::span<Nearest> found) const {
    HWY_UNROLL(7)
    for (std::size_t rank = 0; rank <= last_rank; ++rank) {
      std::array<double, lanes> keys;
      hn::StoreU(best_[rank], doubles, keys.data());
      for (std::size_t lane = 0; lane < found.size(); ++lane) {
        found[lane][rank] = keys[lane] == none
                                ? own_ + lane
                                : std::bit_cast<std::int64_t>(keys[lane]) & place_mask_;
      }
    }
  }

 private:
  static constexpr std::size_t last_rank = Nearest().size() - 1;
  /// Disks between two checks of whether to go on.
  static constexpr std::size_t run = 6;
  static constexpr double none = std::numeric_limits<double>::max();

  HWY_INLINE Doubles without_place(Doubles key) const {
    return hn::AndNot(hn::BitCast(doubles, hn::Set(words, place_mask_)), key);
  }
  HWY_INLINE bool could_gain_beyond(Doubles ahead, Doubles below) const {
    ahead = hn::Max(ahead, all(0));
    return could_gain(ahead * ahead + below);
  }
  HWY_INLINE static Doubles round_the_box(Doubles d, double side) {
    return hn::Min(hn::Abs(d), all(side) - hn::Abs(d));
  }

  /// Each key is a squared distance with the place in its lowest bits, so one sorting network of
  /// minima and maxima keeps both.
  HWY_INLINE void consider(std::size_t first, std::size_t count) {
    auto place = hn::Set(words, static_cast<std::int64_t>(first));
    for (std::size_t j = first; j < first + count; ++j, place += hn::Set(words, 1)) {
      const Doubles dx = round_the_box(all(strips_.x[j]) - x_, strips_.box.x);
      const Doubles dy = round_the_box(all(strips_.y[j]) - y_, strips_.box.y);
      Doubles key = hn::Or(without_place(dx * dx + dy * dy), hn::BitCast(doubles, place));
      HWY_UNROLL(7)
      for (Doubles& best : best_) {
        const Doubles nearer = hn::Min(best, key);
        key = hn::Max(best, key);
        best = nearer;
      }
    }
  }

  const Strips& strips_;
  std::size_t own_;
  std::int64_t place_mask_;
  Doubles x_;
  Doubles y_;
  Doubles best_[last_rank + 1];
};

/// The first disk from `cursor` on that is not left of `x`. It is seldom far.
std::size_t advanced(const double* xs, std::size_t cursor, std::size_t end, double x) {
  constexpr std::size_t near = 12;
  if (cursor + near >= end || xs[cursor + near] < x)
    return std::lower_bound(xs + cursor, xs + end, x) - xs;
  std::size_t passed = 0;
  HWY_UNROLL(12)
  for (std::size_t k = 0; k < near; ++k) passed += xs[cursor + k] < x ? 1 : 0;
  return cursor + passed;
}

/// `cursors` starts at the beginning of each strip.
void search_strip(const Strips& strips, std::size_t own, std::size_t* cursors, Nearest* found) {
  const Range disks = strips.all[own].disks;
  const std::size_t count = strips.all.size();
  for (std::size_t first = disks.begin; first < disks.end; first += lanes) {
    Searches searches(strips, first, disks.end - 1);
    // Up and down by turns, until both ways have come to a strip that is too far.
    std::size_t next[2] = {own, (own == 0 ? count : own) - 1};
    bool open[2] = {true, true};
    for (std::size_t left = count, way = 0; left > 0 && open[way]; way ^= open[way ^ 1] ? 1 : 0) {
      const std::size_t s = next[way];
      const Doubles below = searches.below(strips.all[s]);
      open[way] = searches.could_gain(below);
      if (!open[way]) continue;
      const Range others = strips.all[s].disks;
      cursors[s] = advanced(strips.x.get(), cursors[s], others.end, strips.x[first]);
      searches.scan(others, cursors[s], below);
      next[way] = way == 0 ? (s + 1 == count ? 0 : s + 1) : (s == 0 ? count : s) - 1;
      --left;
    }
    searches.write_to({found + (first - disks.begin), std::min(lanes, disks.end - first)});
  }
}

}  // namespace
}  // namespace activedisks::structure::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::structure {

HWY_EXPORT(search_strip);

std::vector<Nearest> nearest_in_strip(const Strips& strips, std::size_t strip) {
  std::vector<std::size_t> cursors;
  cursors.reserve(strips.all.size());
  for (const Strips::Strip& other : strips.all) cursors.push_back(other.disks.begin);
  std::vector<Nearest> found(strips.all[strip].disks.size());
  HWY_DYNAMIC_DISPATCH(search_strip)(strips, strip, cursors.data(), found.data());
  return found;
}

}  // namespace activedisks::structure
#endif
