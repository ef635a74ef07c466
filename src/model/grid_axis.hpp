#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

namespace activedisks {

/// One side of a periodic box, cut into equal bins. Lengths are in ticks.
struct GridAxis {
  /// Bins are at least `range` wide, and no more than `wanted`.
  GridAxis(std::int64_t side, std::int64_t range, double wanted)
      : length(side),
        bins(bins_along(side, range, wanted)),
        bins_per_tick(static_cast<double>(bins) / static_cast<double>(side)),
        range_in_bins(bins == 1 ? 0 : static_cast<double>(range + 2) * bins_per_tick) {}

  std::int64_t wrapped(std::int64_t x) const {
    return x >= 0 && x < length ? x : (x % length + length) % length;
  }
  std::int64_t shortest(std::int64_t d) const {
    return d + (2 * d < -length ? length : 0) - (2 * d > length ? length : 0);
  }
  /// Of a wrapped coordinate.
  std::int64_t bin(std::int64_t x) const {
    return static_cast<std::int64_t>(static_cast<double>(x) * bins_per_tick);
  }
  /// Its own and those on either side, each with whether the range reaches into it.
  std::array<std::pair<std::int64_t, bool>, 3> bins_round(std::int64_t x) const {
    const std::int64_t own = bin(x);
    const double within = static_cast<double>(x) * bins_per_tick - static_cast<double>(own);
    return {{{(own == 0 ? bins : own) - 1, within < range_in_bins},
             {own, true},
             {own + 1 == bins ? 0 : own + 1, 1 - within < range_in_bins}}};
  }

  std::int64_t length;
  std::int64_t bins;
  double bins_per_tick;
  /// Zero if there is only one bin.
  double range_in_bins;

 private:
  static std::int64_t bins_along(std::int64_t side, std::int64_t range, double wanted) {
    // The two spare ticks absorb the rounding of the bin's edges.
    const std::int64_t most = std::min(side / (range + 2), static_cast<std::int64_t>(wanted));
    return most < 3 ? 1 : most;  // With two bins, the left and right neighbours would be the same.
  }
};

}  // namespace activedisks
