#pragma once

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <string>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/structure.hpp"

namespace activedisks {

using std::numbers::pi;
using Random = std::mt19937_64;

/// The standard distributions differ between libraries, and a seeded test must not.
inline double uniform(Random& random, double low, double high) {
  return low + (high - low) * static_cast<double>(random() >> 11) * 0x1p-53;
}

/// Independent points, which may overlap, scattered over several images of the box.
inline Snapshot ideal_gas(Random& random, std::size_t disks, double box) {
  Snapshot snapshot{.box = box};
  while (snapshot.positions.size() < disks) {
    snapshot.positions.push_back(
        {uniform(random, -2 * box, 3 * box), uniform(random, -2 * box, 3 * box)});
  }
  return snapshot;
}

/// From one disk to 150, in boxes from half a diameter to vast, and drawn together into clumps.
inline Snapshot awkward_state(Random& random) {
  const auto disks = static_cast<std::size_t>(std::exp(uniform(random, 0, 5)));
  const double spacing = random() % 8 == 0 ? 1e4 : uniform(random, 0.5, 2);
  Snapshot snapshot = ideal_gas(random, disks, spacing * std::sqrt(disks));
  const double clumping = uniform(random, 0, 1);
  for (std::size_t i = 1; i < disks; ++i) {
    if (uniform(random, 0, 1) > clumping) continue;
    const Vec2 step{uniform(random, -1, 1), uniform(random, -1, 1)};
    snapshot.positions[i] = snapshot.positions[random() % i] + step;
  }
  return snapshot;
}

/// The same disks, in a box that is stretched along one axis, with diameters from 1 to 2.
inline Snapshot stretched_and_varied(Snapshot snapshot, Random& random) {
  const double stretch = std::exp(uniform(random, -2, 2));
  snapshot.box_y = snapshot.box * stretch;
  snapshot.diameters.resize(snapshot.positions.size());
  for (double& size : snapshot.diameters) size = uniform(random, 1, 2);
  return snapshot;
}

/// Rows of disks in a square box, every other row moved along by `stagger` spacings.
inline Snapshot lattice(double box, int columns, int rows, double stagger = 0) {
  Snapshot snapshot{.box = box};
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      snapshot.positions.push_back(
          {(column + stagger * (row % 2)) * box / columns, row * box / rows});
    }
  }
  return snapshot;
}

inline void add_chain(Snapshot& snapshot, int disks, Vec2 start, Vec2 step) {
  for (int i = 0; i < disks; ++i) snapshot.positions.push_back(start + double(i) * step);
}

/// A drop across the corner of the box, and a thin gas round it.
inline Snapshot drop_in_gas(Random& random, Box box) {
  Snapshot snapshot;
  snapshot.set_sides(box);
  for (int disk = 0; disk < 1500; ++disk) {
    const Vec2 extent = disk % 10 == 0 ? Vec2{box.x, box.y} : Vec2{15, 15};
    snapshot.positions.push_back(
        {uniform(random, -extent.x, extent.x), uniform(random, -extent.y, extent.y)});
  }
  return snapshot;
}

inline double length(Vec2 v) { return std::sqrt(dot(v, v)); }

inline StructureOptions everything() { return {true, true, true, true, true, true, true}; }

inline Report report_of(const StructureAnalysis& analysis) {
  Report report;
  analysis.write_to(report);
  return report;
}

inline Estimate result(const Report& report, const std::string& key) {
  return report.results.at(key).value();
}

inline std::vector<double> column(const Report& report, const std::string& name,
                                  const std::string& heading) {
  const Table& table = report.tables.at(name);
  const auto index = std::ranges::find(table.columns, heading) - table.columns.begin();
  std::vector<double> values;
  values.reserve(table.rows.size());
  for (const auto& row : table.rows) values.push_back(row.at(index));
  return values;
}

inline auto all_near(const std::vector<double>& expected, double tolerance = 1e-12) {
  return testing::Pointwise(testing::DoubleNear(tolerance), expected);
}

}  // namespace activedisks
