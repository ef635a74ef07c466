// Four disks of a strip search together, outwards from where they lie, until nothing further on
// could be nearer to any of them.

#include "analysis/structure/nearest.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#include "analysis/structure/vectors.hpp"

namespace activedisks::structure {
namespace {

class FourSearches {
 public:
  /// From the place `first` on. Lanes past `last` repeat it.
  FourSearches(const Strips& strips, std::size_t first, std::size_t last)
      : strips_(strips),
        own_(first),
        place_mask_(static_cast<std::int64_t>(std::bit_ceil(strips.size) - 1)) {
    const auto four = [&](const double* all) {
      return FourDoubles{all[first], all[std::min(first + 1, last)], all[std::min(first + 2, last)],
                         all[std::min(first + 3, last)]};
    };
    x_ = four(strips.x.get());
    y_ = four(strips.y.get());
#pragma GCC unroll 7
    for (FourDoubles& best : best_) best = FourDoubles{} + none;
  }

  double first_x() const { return x_[0]; }

  /// The square of each disk's distance from a strip, round the box.
  FourDoubles below(const Strips::Strip& strip) const {
    const FourDoubles direct = greater(strip.low - y_, y_ - strip.high);
    const FourDoubles round = strips_.box.y - greater(strip.high - y_, y_ - strip.low);
    const FourDoubles distance = greater(lesser(direct, round), FourDoubles{});
    return distance * distance;
  }
  bool could_gain(FourDoubles squared) const {
    return any_below(squared, FourDoubles(FourWords(best_[last_rank]) & ~place_mask_));
  }

  /// Takes a strip's disks from `start` to the right, and then to the left, each once at most.
  void scan(Range disks, std::size_t start, FourDoubles below) {
    const double* const x = strips_.x.get();
    const auto could_gain_beyond = [&](FourDoubles ahead) {
      ahead = greater(ahead, FourDoubles{});
      return could_gain(ahead * ahead + below);
    };
    std::size_t left = disks.size();
    double shift = 0;
    for (std::size_t next = start; left > 0;) {
      if (next == disks.end) std::tie(next, shift) = std::pair(disks.begin, strips_.box.x);
      if (!could_gain_beyond(x[next] + shift - x_)) break;
      const std::size_t count = std::min({run, left, disks.end - next});
      consider(next, count);
      next += count;
      left -= count;
    }
    shift = 0;
    for (std::size_t end = start; left > 0;) {
      if (end == disks.begin) std::tie(end, shift) = std::pair(disks.end, strips_.box.x);
      if (!could_gain_beyond(x_ + shift - x[end - 1])) break;
      const std::size_t count = std::min({run, left, end - disks.begin});
      end -= count;
      left -= count;
      consider(end, count);
    }
  }

  void write_to(std::span<Nearest> found) const {
    for (std::size_t lane = 0; lane < found.size(); ++lane) {
#pragma GCC unroll 7
      for (std::size_t rank = 0; rank <= last_rank; ++rank) {
        const double key = best_[rank][lane];
        found[lane][rank] =
            key == none ? own_ + lane : std::bit_cast<std::int64_t>(key) & place_mask_;
      }
    }
  }

 private:
  static constexpr std::size_t last_rank = Nearest().size() - 1;
  /// Disks between two checks of whether to go on.
  static constexpr std::size_t run = 6;
  static constexpr double none = std::numeric_limits<double>::max();

  /// Each key is a squared distance with the place in its lowest bits, so one sorting network of
  /// minima and maxima keeps both.
  void consider(std::size_t first, std::size_t count) {
    const auto round_the_box = [](FourDoubles d, double side) {
      const auto direct = FourDoubles(FourWords(d) & INT64_MAX);
      return lesser(direct, side - direct);
    };
    FourWords place = FourWords{} + static_cast<std::int64_t>(first);
    for (std::size_t j = first; j < first + count; ++j, place += 1) {
      const FourDoubles dx = round_the_box(strips_.x[j] - x_, strips_.box.x);
      const FourDoubles dy = round_the_box(strips_.y[j] - y_, strips_.box.y);
      auto key = FourDoubles((FourWords(dx * dx + dy * dy) & ~place_mask_) | place);
#pragma GCC unroll 7
      for (FourDoubles& best : best_) {
        const FourDoubles nearer = lesser(best, key);
        key = greater(best, key);
        best = nearer;
      }
    }
  }

  const Strips& strips_;
  std::size_t own_;
  std::int64_t place_mask_;
  FourDoubles x_;
  FourDoubles y_;
  FourDoubles best_[last_rank + 1];
};

/// The first disk from `cursor` on that is not left of `x`. It is seldom far.
std::size_t advanced(const double* xs, std::size_t cursor, std::size_t end, double x) {
  constexpr std::size_t near = 12;
  if (cursor + near >= end || xs[cursor + near] < x)
    return std::lower_bound(xs + cursor, xs + end, x) - xs;
  std::size_t passed = 0;
#pragma GCC unroll 12
  for (std::size_t k = 0; k < near; ++k) passed += xs[cursor + k] < x ? 1 : 0;
  return cursor + passed;
}

/// `cursors` starts at the beginning of each strip.
ACTIVEDISKS_WIDE void search_strip(const Strips& strips, std::size_t own, std::size_t* cursors,
                                   Nearest* found) {
  const Range disks = strips.all[own].disks;
  const std::size_t count = strips.all.size();
  for (std::size_t first = disks.begin; first < disks.end; first += 4) {
    FourSearches searches(strips, first, disks.end - 1);
    // Up and down by turns, until both ways have come to a strip that is too far.
    std::size_t next[2] = {own, (own == 0 ? count : own) - 1};
    bool open[2] = {true, true};
    for (std::size_t left = count, way = 0; left > 0 && open[way]; way ^= open[way ^ 1] ? 1 : 0) {
      const std::size_t s = next[way];
      const FourDoubles below = searches.below(strips.all[s]);
      open[way] = searches.could_gain(below);
      if (!open[way]) continue;
      const Range others = strips.all[s].disks;
      cursors[s] = advanced(strips.x.get(), cursors[s], others.end, searches.first_x());
      searches.scan(others, cursors[s], below);
      next[way] = way == 0 ? (s + 1 == count ? 0 : s + 1) : (s == 0 ? count : s) - 1;
      --left;
    }
    searches.write_to({found + (first - disks.begin), std::min<std::size_t>(4, disks.end - first)});
  }
}

}  // namespace

std::vector<Nearest> nearest_in_strip(const Strips& strips, std::size_t strip) {
  std::vector<std::size_t> cursors;
  cursors.reserve(strips.all.size());
  for (const Strips::Strip& other : strips.all) cursors.push_back(other.disks.begin);
  std::vector<Nearest> found(strips.all[strip].disks.size());
  search_strip(strips, strip, cursors.data(), found.data());
  return found;
}

}  // namespace activedisks::structure
