#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "analysis/structure/sorted_disks.hpp"

namespace activedisks::structure {

/// The disks in horizontal strips, each sorted by x, for searches that reach well beyond contact.
/// A strip is as many rows as make four disks in a line cover a square, on average.
struct Strips {
  struct Strip {
    Range disks;
    /// The least and the greatest y.
    double low;
    double high;
  };

  explicit Strips(const SortedDisks& sorted);

  /// The shortest way from one place to another.
  Vec2 separation(std::size_t from, std::size_t to) const {
    const auto shortest = [](double d, double side) {
      return d > side / 2 ? d - side : d < -side / 2 ? d + side : d;
    };
    return {shortest(x[to] - x[from], box.x), shortest(y[to] - y[from], box.y)};
  }

  Box box;
  std::size_t size;
  std::vector<Strip> all;
  /// A vector may read four numbers from any disk on.
  std::unique_ptr<double[]> x;
  std::unique_ptr<double[]> y;
  std::unique_ptr<std::uint32_t[]> ids;
};

}  // namespace activedisks::structure
