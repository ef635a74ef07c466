#include <map>

#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

TEST(PairCorrelation, TwoDisksAcrossTheEdge) {
  const Snapshot snapshot{.box = 10, .positions = {{0.5, 2}, {8.99, 2}}};
  const Report report = measure_structure(snapshot, {.pair_correlation = true});
  std::vector<double> expected(250);
  expected[75] = 100 / (2 * pi * (1.52 * 1.52 - 1.5 * 1.5));
  EXPECT_THAT(column(report, "pair_correlation", "g"), all_near(expected, 1e-9));
  EXPECT_DOUBLE_EQ(column(report, "pair_correlation", "r").at(75), 1.51);
}

TEST(PairCorrelation, MatchesBruteForce) {
  Random random(6);
  for (int trial = 0; trial < 200; ++trial) {
    const Snapshot snapshot =
        trial % 50 != 0 ? awkward_state(random)
                        : drop_in_gas(random, {uniform(random, 30, 300), uniform(random, 30, 300)});
    const Box box = snapshot.sides();
    const StructureOptions options{.pair_correlation = true, .contact_gap = uniform(random, 0, 3)};
    const std::vector<double> g =
        column(measure_structure(snapshot, options), "pair_correlation", "g");
    ASSERT_EQ(g.size(), static_cast<std::size_t>(std::min(10.0, box.shorter() / 2) * 50));

    const double volume_each =
        std::sqrt(box.area()) / static_cast<double>(snapshot.positions.size());
    std::vector<double> expected(g.size());
    for (const Vec2& a : snapshot.positions) {
      for (const Vec2& b : snapshot.positions) {
        const auto bin = static_cast<std::size_t>(50 * length(nearest_image(a - b, box)));
        if (&a == &b || bin >= g.size()) continue;
        expected[bin] += volume_each * volume_each * 2500 / (pi * (2.0 * bin + 1));
      }
    }
    for (std::size_t bin = 0; bin < g.size(); ++bin) {
      ASSERT_NEAR(g[bin], expected[bin], 1e-9 * expected[bin]) << trial;
    }
  }
}

TEST(StructureFactor, TwoDisksInterfere) {
  const Snapshot snapshot{.box = 10, .positions = {{1, 1}, {3.5, 1}}};
  const double unit = 2 * pi / 10;
  const std::vector<Vec2> q{{unit, 0}, {2 * unit, 0}, {4 * unit, 0}, {0, unit}};
  EXPECT_THAT(structure_factor(snapshot, q), all_near({1, 0, 2, 2}));
}

/// The mean of the direct sum over the vectors of each shell, as the manual defines the shells.
std::vector<std::vector<double>> direct_shells(const Snapshot& snapshot) {
  const Vec2 unit{2 * pi / snapshot.sides().x, 2 * pi / snapshot.sides().y};
  const int most = static_cast<int>(16 / std::min(unit.x, unit.y));
  std::map<double, std::vector<Vec2>> shells;
  for (int m = 0; m <= most; ++m) {
    for (int n = m == 0 ? 1 : -most; n <= most; ++n) {
      const Vec2 vector{unit.x * m, unit.y * n};
      const double q = length(vector);
      if (q < 16) shells[std::floor(20 * (q < 1 ? std::log(q) : q - 1))].push_back(vector);
    }
  }
  std::vector<std::vector<double>> rows;
  for (const auto& [index, vectors] : shells) {
    const auto count = static_cast<double>(vectors.size());
    std::vector<double>& row = rows.emplace_back(std::vector<double>{0, 0, count});
    for (const Vec2 q : vectors) row[0] += length(q) / count;
    for (const double s : structure_factor(snapshot, vectors)) row[1] += s / count;
  }
  return rows;
}

TEST(StructureFactor, ShellsMatchTheDirectSum) {
  Random random(7);
  for (const auto& [disks, box, height] : {std::tuple{1, 0.3, 0.0},
                                           {1, 0.9, 0},
                                           {2, 3.0, 0},
                                           {90, 12.5, 0},
                                           {30, 40.0, 0},
                                           {40, 50.0, 7.3},
                                           {40, 1.1, 61.0}}) {
    Snapshot snapshot = ideal_gas(random, disks, box);
    snapshot.box_y = height;
    const Report report = measure_structure(snapshot, {.structure_factor = true});
    const auto& rows = report.tables.at("structure_factor").rows;
    const auto expected = direct_shells(snapshot);
    ASSERT_EQ(rows.size(), expected.size());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      EXPECT_NEAR(rows[i][0], expected[i][0], 1e-12);
      EXPECT_NEAR(rows[i][1], expected[i][1], 5e-4);
      EXPECT_EQ(rows[i][3], expected[i][2]);
    }
  }
}

TEST(StructureFactor, ADimerInAVastBoxFollowsABesselFunction) {
  const Snapshot snapshot{.box = 3000, .positions = {{2999.5, 17}, {0.4, 17.8}}};
  const Report report = measure_structure(snapshot, {.structure_factor = true});
  const auto& rows = report.tables.at("structure_factor").rows;
  EXPECT_NEAR(rows.front()[0], 2 * pi / 3000, 1e-15);
  EXPECT_GT(rows.back()[0], 15.9);
  for (const auto& row : rows) {
    double bessel = 0;
    for (int k = 0; k < 64; ++k) {
      bessel += std::cos(row[0] * std::hypot(0.9, 0.8) * std::cos(pi * k / 64)) / 64;
    }
    // The cosine varies round a shell, of which only some vectors are taken.
    EXPECT_NEAR(row[1], 1 + bessel, row[0] < 0.1 ? 0.005 : 3 / std::sqrt(row[3])) << row[0];
  }
}

TEST(StructureFactor, ASquareLatticeHasOnlyBraggPeaks) {
  const Snapshot snapshot = lattice(15, 10, 10);
  const double first = 2 * pi / 1.5;
  EXPECT_THAT(
      structure_factor(snapshot, std::vector<Vec2>{{first, 0}, {first, first}, {first / 2, 0}}),
      all_near({100, 100, 0}, 1e-9));

  const Report report = measure_structure(snapshot, {.structure_factor = true});
  std::vector<double> peaks;
  std::vector<double> intensities;
  for (const auto& row : report.tables.at("structure_factor").rows) {
    if (row[1] < 1e-4) continue;
    peaks.push_back(std::pow(row[0] / first, 2));
    intensities.push_back(row[1] * row[3] / 100);
  }
  // h² + k², and the number of such vectors in a half plane.
  EXPECT_THAT(peaks, all_near({1, 2, 4, 5, 8, 9, 10, 13}, 0.1));
  EXPECT_THAT(intensities, all_near({2, 2, 2, 4, 2, 2, 4, 4}, 0.005));
}

TEST(StructureFactor, BraggPeaksSurviveTheSamplingOfALargeBox) {
  // The peak is at an odd multiple of 2π/L, which no coarse level holds.
  const Report report = measure_structure(lattice(250, 151, 151), {.structure_factor = true});
  const double bragg = 2 * pi * 151 / 250;
  ASSERT_LT(report.details.at("structure_factor_complete_q"), bragg);
  const auto& rows = report.tables.at("structure_factor").rows;
  const auto peak = std::ranges::find_if(rows, [](const auto& row) { return row[1] > 1e-3; });
  ASSERT_NE(peak, rows.end());
  EXPECT_NEAR((*peak)[0], bragg, 0.05);
  const double vectors_in_shell = 2 * pi * 151 * 0.05 * 250 / (2 * pi);
  EXPECT_NEAR((*peak)[1] * vectors_in_shell / (4 * 151 * 151), 1, 0.15);
}

TEST(Correlations, AnIdealGasIsFlatWithinItsErrorBars) {
  Random random(8);
  StructureAnalysis analysis({.structure_factor = true, .pair_correlation = true});
  for (int frame = 0; frame < 32; ++frame) analysis.add(ideal_gas(random, 1000, 60));
  const Report report = report_of(analysis);
  for (const auto& [name, exact] :
       {std::pair{"structure_factor", 1.0}, {"pair_correlation", 0.999}}) {
    const auto& rows = report.tables.at(name).rows;
    double within = 0;
    for (const auto& row : rows) within += std::abs(row[1] - exact) < row[2];
    EXPECT_NEAR(within / static_cast<double>(rows.size()), 0.68, 0.1) << name;
  }
}

}  // namespace
}  // namespace activedisks
