#include "analysis/structure/tiles.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace activedisks::structure {
namespace {

std::uint64_t whole_tiles(double fitting) {
  return static_cast<std::uint64_t>(std::clamp(std::floor(fitting + 1e-6), 1.0, 0x1p31));
}

/// From a coordinate to the number of its tile.
auto tile_along(double side, double fitting, double shift) {
  const double last = std::clamp(std::ceil(fitting - 1e-6), 1.0, 0x1p31) - 1;
  return [=](double x) -> std::uint64_t {
    x += x + shift < side ? shift : shift - side;
    return static_cast<std::int64_t>(std::min(x * fitting / side, last));
  };
}

}  // namespace

double Tiles::count() const {
  return static_cast<double>(whole_tiles(fitting.x) * whole_tiles(fitting.y));
}

std::vector<double> Tiles::contents(const SortedDisks& disks, Weight weight) const {
  const auto column_of = tile_along(disks.box().x, fitting.x, shift.x);
  const auto row_of = tile_along(disks.box().y, fitting.y, shift.y);
  const std::uint64_t columns = whole_tiles(fitting.x);
  const std::uint64_t rows = whole_tiles(fitting.y);
  const auto for_each_share = [&](auto add) {
    for (std::size_t i = 0; i < disks.size(); ++i) {
      const std::uint64_t column = column_of(disks[i].position.x);
      const std::uint64_t row = row_of(disks[i].position.y);
      const double diameter = weight == Weight::one ? 1 : disks.diameter(i);
      if (column < columns && row < rows) add(row * columns + column, diameter * diameter);
    }
  };
  std::vector<double> sums;
  if (rows * columns <= 4 * disks.size()) {
    sums.resize(rows * columns);
    for_each_share([&](std::uint64_t tile, double share) { sums[tile] += share; });
    std::erase(sums, 0);
    return sums;
  }
  // Most tiles are empty, and there may be more than memory holds.
  std::vector<std::pair<std::uint64_t, double>> shares;
  for_each_share([&](std::uint64_t tile, double share) { shares.emplace_back(tile, share); });
  std::ranges::sort(shares);
  for (std::size_t i = 0; i < shares.size(); ++i) {
    if (i == 0 || shares[i].first != shares[i - 1].first) sums.push_back(0);
    sums.back() += shares[i].second;
  }
  return sums;
}

}  // namespace activedisks::structure
