// What rectangles, two species and an unfair coin must leave alone, and what they must change.

#include <gtest/gtest.h>

#include <numbers>

#include "activedisks/start.hpp"
#include "activedisks/structure.hpp"
#include "activedisks/theory.hpp"
#include "validation/observe.hpp"

namespace activedisks::validation {
namespace {

void expect_alike(const char* name, Estimate one, Estimate other) {
  EXPECT_NEAR(one.value, other.value, 4 * std::hypot(one.error, other.error)) << name;
  EXPECT_LT(one.error, 0.01 * one.value) << name;
}

void expect_same_physics(const Parameters& one, const Parameters& other) {
  const auto observed = [](const Parameters& model) {
    return observe(*make_engine(steady_state(model), {.kind = EngineKind::cpu, .cell_width = 12}),
                   12'000);
  };
  const Observations first = observed(one);
  const Observations second = observed(other);
  expect_alike("acceptance", first.acceptance, second.acceptance);
  expect_alike("mean size", first.mean_cluster_size, second.mean_cluster_size);
  expect_alike("MSD", first.msd.at(100), second.msd.at(100));
  if (other.disks_b() == 0) return;
  expect_alike("MSD of B", (one.disks_b() > 0 ? first.msd_b : first.msd).at(100),
               second.msd_b.at(100));
}

TEST(Mixtures, OfAlikeSpeciesAreTheModelOfOne) {
  const Parameters one{.disks = 2000, .packing_fraction = 0.3, .persistence_time = 10};
  Parameters two = one;
  two.fraction_b = 0.4;
  expect_same_physics(one, two);
}

TEST(Mixtures, AreTheSameInABoxThatIsTurned) {
  Parameters wide{.disks = 2000, .packing_fraction = 0.3, .persistence_time = 10};
  wide.aspect = 8;
  wide.fraction_b = 0.5;
  wide.diameter_b = 1.4;
  Parameters tall = wide;
  tall.aspect = 1 / wide.aspect;
  expect_same_physics(wide, tall);
}

TEST(Mixtures, OfFreeDisksFollowTheExactMsdOfEachSpeciesAtAnyShareOfNoise) {
  for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
    for (const double share : {0.0, 0.2, 0.9, 1.0}) {
      const State start = random_start({.disks = 10'000,
                                        .persistence_time = 20,
                                        .translational_noise = 2,
                                        .fraction_b = 0.3,
                                        .persistence_time_b = 2,
                                        .noise_share = share});
      const Observations found = observe(*make_engine(start, {.kind = kind}), 200);
      for (const auto& [lag, msd] : found.msd) {
        const auto exact = [&, time = static_cast<double>(lag)](double tau) {
          return free_msd((1 - share) * time, tau, 0.1) + free_msd(share * time, 0, 0.2);
        };
        const Estimate of_b = found.msd_b.at(lag);
        EXPECT_NEAR(msd.value, 0.7 * exact(20) + 0.3 * exact(2), 4.5 * msd.error) << share;
        EXPECT_NEAR(of_b.value, exact(2), 4.5 * of_b.error) << share;
      }
    }
  }
}

Estimate pressure_of(const State& start, int samples) {
  const auto engine = make_engine(start, {.kind = EngineKind::cpu});
  engine->advance(20'000);
  StructureAnalysis analysis({.clusters = false, .pressure = true});
  for (int sample = 0; sample < samples; ++sample) {
    engine->advance(10);
    analysis.add(to_snapshot(engine->state()));
  }
  Report report;
  analysis.write_to(report);
  return report.results.at("pressure").value();
}

/// The aspect, and the pressure of Li, Nishikawa, Höllmer, Maggs and Krauth (2022) at φ = 0.65.
class SeventyTwoDisks : public testing::TestWithParam<std::pair<double, double>> {};

TEST_P(SeventyTwoDisks, HaveThePublishedPressureForTheShapeOfTheirBox) {
  const auto [aspect, published] = GetParam();
  const Estimate pressure = pressure_of(
      lattice_start({.disks = 72, .packing_fraction = 0.65, .aspect = aspect}), 300'000);
  EXPECT_NEAR(pressure.value, published, 3 * pressure.error);
  EXPECT_LT(pressure.error, 0.015) << "too noisy to tell the shapes apart";
}

INSTANTIATE_TEST_SUITE_P(Pressure, SeventyTwoDisks,
                         testing::Values(std::pair{9 / (4 * std::numbers::sqrt3), 6.895819},
                                         std::pair{2 / std::numbers::sqrt3, 6.945931}));

TEST(Pressure, OfTwoUnequalDisksFollowsTheirPartitionFunction) {
  // Z = A (A − πσ²), so βP = 1 / A + 1 / (A − πσ²), where σ = 1.5 is the distance at contact.
  const Parameters model{.disks = 2,
                         .packing_fraction = 0.15,
                         .max_step = 1,
                         .aspect = 1.5,
                         .fraction_b = 0.5,
                         .diameter_b = 2};
  const double area = model.sides().area();
  const Estimate pressure = pressure_of(random_start(model), 200'000);
  EXPECT_NEAR(pressure.value, 1 / area + 1 / (area - std::numbers::pi * 2.25), 3 * pressure.error);
  EXPECT_LT(pressure.error, 0.01 * pressure.value);
}

}  // namespace
}  // namespace activedisks::validation
