#include <map>

#include "activedisks/hexatic.hpp"
#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

TEST(Hexatic, AHexagonGivesItsOrientation) {
  Snapshot snapshot{.box = 20, .positions = {{0, 0}, {7, 7}}};
  for (int k = 0; k < 6; ++k) {
    snapshot.positions.push_back({std::cos(0.2 + k * pi / 3), std::sin(0.2 + k * pi / 3)});
  }
  EXPECT_NEAR(std::abs(hexatic_order(snapshot).at(0) - std::polar(1.0, 1.2)), 0, 1e-12);
}

TEST(Hexatic, ATriangularLatticeIsOrdered) {
  // The bonds between rows are at atan(2 × 26/30), a little off 60°.
  const double exact = (2 + 4 * std::cos(6 * std::atan(2 * 26 / 30.0))) / 6;
  const Report report = measure_structure(lattice(30, 26, 30, 0.5), {.hexatic = true});
  EXPECT_NEAR(result(report, "psi6_local").value, exact, 1e-12);
  EXPECT_NEAR(result(report, "psi6_global").value, exact, 1e-12);
  EXPECT_NEAR(column(report, "psi6", "probability_density").back(), 50, 1e-9);
}

TEST(Hexatic, AGasHasNoGlobalOrder) {
  Random random(9);
  const Report report = measure_structure(ideal_gas(random, 4000, 100), {.hexatic = true});
  EXPECT_LT(result(report, "psi6_global").value, 0.03);
  // Six random unit vectors average to about √(π/24).
  EXPECT_NEAR(result(report, "psi6_local").value, std::sqrt(pi / 24), 0.02);
}

TEST(Hexatic, CoincidentDisksHaveNoDirection) {
  const Snapshot snapshot{.box = 10, .positions = {{1, 1}, {1, 1}, {2, 1}}};
  EXPECT_THAT(hexatic_order(snapshot), testing::ElementsAre(0.5, 0.5, 1.0));
  EXPECT_THAT(hexatic_order({.box = 10}), testing::IsEmpty());
}

void expect_brute_force_order(const Snapshot& snapshot) {
  const auto order = hexatic_order(snapshot);
  for (std::size_t i = 0; i < order.size(); ++i) {
    std::vector<Vec2> bonds;
    for (const Vec2 r : snapshot.positions) {
      bonds.push_back(nearest_image(r - snapshot.positions[i], snapshot.sides()));
    }
    const std::size_t count = std::min<std::size_t>(6, order.size() - 1);
    std::ranges::partial_sort(bonds, bonds.begin() + count + 1, {}, length);
    std::complex<double> expected;
    for (std::size_t k = 1; k <= count; ++k) {
      expected += std::polar(1.0 / count, 6 * std::atan2(bonds[k].y, bonds[k].x));
    }
    ASSERT_NEAR(std::abs(order[i] - expected), 0, 1e-7) << describe(snapshot.sides());
  }
}

TEST(Hexatic, MatchesBruteForce) {
  Random random(10);
  for (int trial = 0; trial < 200; ++trial) expect_brute_force_order(awkward_state(random));
  for (const Box box : {Box{60, 60}, {2000, 31}, {31, 2000}, {1e6, 1e6}}) {
    expect_brute_force_order(drop_in_gas(random, box));
  }
}

TEST(Hexatic, HasNoUnitOfLength) {
  Random random(12);
  Snapshot snapshot = ideal_gas(random, 20'000, 256);
  const auto order = hexatic_order(snapshot);
  snapshot.box = 1;
  for (Vec2& r : snapshot.positions) r = (1.0 / 256) * r;
  EXPECT_EQ(hexatic_order(snapshot), order);
}

TEST(LocalDensity, FourSquares) {
  const Snapshot snapshot{.box = 10, .positions = {{1, 1}, {3, 3}, {11, 4}, {7, -1}}};
  const Report report = measure_structure(snapshot, {.local_density = true});
  EXPECT_THAT(column(report, "local_density", "packing_fraction"),
              all_near({0, pi / 100, 3 * pi / 100}));
  EXPECT_THAT(column(report, "local_density", "probability"), all_near({0.5, 0.25, 0.25}));
  EXPECT_THAT(column(report, "local_density", "mass_fraction"), all_near({0, 0.25, 0.75}));
}

TEST(LocalDensity, HasNoRowForEmptySquaresIfThereAreNone) {
  const Snapshot snapshot{.box = 10, .positions = {{1, 1}, {6, 1}, {1, 6}, {6, 6}}};
  const Report report = measure_structure(snapshot, {.local_density = true});
  EXPECT_THAT(column(report, "local_density", "packing_fraction"), all_near({pi / 100}));
}

TEST(LocalDensity, MatchesBruteForce) {
  Random random(11);
  for (int trial = 0; trial < 200; ++trial) {
    const Snapshot snapshot = awkward_state(random);
    const StructureOptions options{.local_density = true, .density_window = uniform(random, 1, 6)};
    const Report report = measure_structure(snapshot, options);
    const double side = report.details.at("local_density_window");
    const double squares = std::pow(snapshot.box / side, 2);

    std::map<std::pair<double, double>, int> occupancy;
    for (const Vec2 r : snapshot.positions) {
      const Vec2 inside = wrap(r, snapshot.box);
      ++occupancy[{std::floor(inside.x / side), std::floor(inside.y / side)}];
    }
    std::map<int, double> expected{{0, 1}};
    for (const auto& [square, disks] : occupancy) {
      expected[disks] += 1 / squares;
      expected[0] -= 1 / squares;
    }
    if (std::ssize(occupancy) == std::lround(squares)) expected.erase(0);
    const auto& rows = report.tables.at("local_density").rows;
    ASSERT_EQ(rows.size(), expected.size());
    for (const auto& row : rows) {
      EXPECT_NEAR(row[1], expected.at(std::lround(row[0] * side * side * 4 / pi)), 1e-12);
    }
  }
}

}  // namespace
}  // namespace activedisks
