#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

constexpr StructureOptions only_pressure{.clusters = false, .pressure = true};

TEST(Pressure, OneDiskIsAnIdealGas) {
  const Report report = measure_structure({.box = 1.05, .positions = {{0, 0}}}, only_pressure);
  EXPECT_DOUBLE_EQ(result(report, "pressure").value, 1 / (1.05 * 1.05));
}

TEST(Pressure, TwoDisksFollowTheirPartitionFunction) {
  // Z = V (V − π), so βP = 1/V + 1/(V − π). The separations are an even sample of all that fit:
  // r² in equal steps inside the circle of radius L/2, and as many in the corners as are due.
  constexpr double box = 3;
  constexpr double free_area = box * box - pi;
  constexpr int frames = 20000;
  StructureAnalysis analysis(only_pressure);
  for (int frame = 0; frame < frames; ++frame) {
    const double r = std::sqrt(1 + (frame + 0.5) / frames * free_area / pi);
    const Vec2 d = r < box / 2 ? r * Vec2{std::cos(frame), std::sin(frame)} : Vec2{1.5, 1.5};
    analysis.add({.box = box, .positions = {{0.2, 2.9}, Vec2{0.2, 2.9} + d}});
  }
  EXPECT_NEAR(result(report_of(analysis), "pressure").value, 1 / (box * box) + 1 / free_area, 1e-4);
}

void metropolis_sweep(Snapshot& state, Random& random) {
  for (Vec2& disk : state.positions) {
    const Vec2 step{uniform(random, -0.15, 0.15), uniform(random, -0.15, 0.15)};
    const Vec2 trial = wrap(disk + step, state.box);
    const auto overlaps = [&](const Vec2& other) {
      const Vec2 direct{std::abs(other.x - trial.x), std::abs(other.y - trial.y)};
      const Vec2 d{std::min(direct.x, state.box - direct.x),
                   std::min(direct.y, state.box - direct.y)};
      return dot(d, d) < 1 && &other != &disk;
    };
    if (std::ranges::none_of(state.positions, overlaps)) disk = trial;
  }
}

TEST(Pressure, MatchesThePublishedValueForSeventyTwoDisks) {
  // Li, Nishikawa, Höllmer, Maggs and Krauth (2022), at φ = 0.65.
  constexpr double published = 6.901074;
  Random random(12);
  Snapshot state = lattice(std::sqrt(72 * pi / 4 / 0.65), 8, 9);
  StructureAnalysis analysis(only_pressure);
  for (int sweep = -2000; sweep < 30000; ++sweep) {
    metropolis_sweep(state, random);
    if (sweep >= 0) analysis.add(state);
  }
  const Estimate pressure = result(report_of(analysis), "pressure");
  EXPECT_NEAR(pressure.value, published, 3 * pressure.error);
  // So few disks rearrange slowly, which leaves an error of about 0.6%.
  EXPECT_LT(pressure.error, 0.01 * published);
}

TEST(Pressure, ItsSumIsExactInAnyOrder) {
  Random random(3);
  std::vector<double> terms(10'000);
  for (double& term : terms) term = uniform(random, -4, 25);
  ExactSum forwards;
  ExactSum backwards;
  long double precise = 0;
  for (std::size_t i = 0; i < terms.size(); ++i) {
    forwards.add(terms[i]);
    backwards.add(terms[terms.size() - 1 - i]);
    precise += terms[i];
  }
  EXPECT_EQ(forwards, backwards);
  EXPECT_DOUBLE_EQ(forwards.value(), static_cast<double>(precise));
}

TEST(Pressure, IsRefusedForOverlapsButNotForRounding) {
  const auto at_distance = [](double r) {
    return measure_structure({.box = 10, .positions = {{1, 1}, {1 + r, 1}}}, only_pressure);
  };
  EXPECT_TRUE(at_distance(1 - 1e-6).results.at("pressure"));
  EXPECT_FALSE(at_distance(0.99).results.at("pressure"));
  EXPECT_THAT(at_distance(0.99).missing.at("pressure"), testing::HasSubstr("overlap"));
  EXPECT_FALSE(measure_structure(lattice(9, 10, 10), only_pressure).results.at("pressure"));
}

}  // namespace
}  // namespace activedisks
