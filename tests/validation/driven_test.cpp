// Forces, walls, obstacles and the other step rules, against exact results and an independent
// program. ACTIVEDISKS_FULL_TESTS=1 runs the latter's states at its own length.

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <complex>
#include <cstdlib>
#include <fstream>

#include "activedisks/engine.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/series.hpp"
#include "activedisks/start.hpp"
#include "activedisks/structure.hpp"
#include "kernels/schedule.hpp"
#include "model/parameter_table.hpp"
#include "settings/complete.hpp"
#include "settings/selection.hpp"
#include "settings/table.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

/// From text such as "disks=10 phi=0.1".
RunOptions options_in(const std::string& text) {
  Settings settings;
  for (const std::string& word : to_list(text, ' '))
    settings[word.substr(0, word.find('='))] = word.substr(word.find('=') + 1);
  if (settings.contains("obstacles")) settings["obstacles"].insert(0, TEST_DATA "/");
  return complete(to_options(settings));
}

State warmed_up(const RunOptions& options, std::uint64_t sweeps) {
  const auto engine =
      make_engine(random_start(parameters_of(options)), {.kind = EngineKind::cpu, .threads = 1});
  engine->advance(sweeps);
  return engine->state();
}

/// What a run would measure by default, with every error as it came out, and some rows of the MSD.
std::map<std::string, Estimate> measured(const RunOptions& options, const State& start,
                                         const EngineOptions& machine, std::uint64_t sweeps) {
  const auto engine = make_engine(start, machine);
  const Selection selection = select_measurements(options);
  StructureAnalysis structure = StructureAnalysis::of(selection);
  MotionAnalysis motion = MotionAnalysis::of(selection);
  const std::uint64_t sample_every = options.persistence_time == 0 ? 10 : 50;
  Series acceptance;
  Counters recent;
  for (std::uint64_t time = 0, next = 0; next <= sweeps; next = motion.next_time(time)) {
    engine->submit({.sweeps = next - time, .stride = 1});
    time = next;
    const Sample sample = engine->collect();
    const Snapshot frame = to_snapshot({start.system, sample.sweep, sample.positions});
    motion.add(time, frame.positions);
    recent += sample.counters;
    if (time == 0 || time % sample_every != 0) continue;
    structure.add(frame);
    acceptance.add(static_cast<double>(recent.accepted) / static_cast<double>(recent.trials));
    recent = {};
  }
  Report report;
  structure.write_results_to(report);
  motion.write_results_to(report);
  std::map<std::string, Estimate> found{{"acceptance", acceptance.estimate().value()}};
  for (const auto& [key, result] : report.results) {
    if (result) found[key] = *result;
  }
  for (const std::vector<double>& row : report.tables.at("msd").rows)
    found[fmt::format("msd_{}", row[0])] = {row[1], row[2]};
  return found;
}

const EngineOptions by_sequence{.kind = EngineKind::sequential};
const EngineOptions by_cells{.kind = EngineKind::cpu, .threads = 1};

/// The error must be small enough for that to mean something.
void expect_exact(Estimate found, double exact, double precision) {
  EXPECT_NEAR(found.value, exact, 4 * found.error);
  EXPECT_LT(found.error, precision * std::abs(exact));
}

/// Calls `check` with the results of each engine. The GPU gives the bits of the second.
template <class Check>
void on_each_engine(const std::string& text, std::uint64_t warmup, std::uint64_t sweeps,
                    const Check& check) {
  const RunOptions options = options_in(text);
  const State start = warmed_up(options, warmup);
  for (const EngineOptions& machine : {by_sequence, by_cells}) {
    SCOPED_TRACE(text + " on " + to_string(machine.kind));
    check(measured(options, start, machine, sweeps));
  }
}

TEST(FreeDisks, DriftAsTheForceSaysAtAnyPersistence) {
  for (const auto& [force, tau] : {std::pair{3.0, 0}, {-30.0, 0}, {10.0, 5}}) {
    const double work = 0.1 * std::abs(force);
    const double speed = 0.1 / 4 - (1 - (1 + work) * std::exp(-work)) / (2 * 0.1 * force * force);
    const double exact = std::copysign(speed, force);
    on_each_engine(fmt::format("disks=2000 phi=0 tau={} force_x={}", tau, force), 0, 1500,
                   [&](const auto& found) {
                     expect_exact(found.at("velocity_x"), exact, 0.02);
                     EXPECT_NEAR(found.at("velocity_y").value, 0, 4 * found.at("velocity_y").error);
                   });
  }
}

TEST(FreeDisks, DiffuseAboutTheirDrift) {
  // Half the moves go against so strong a force, and fail. A disk has a Poisson number of trials,
  // so its variance in a sweep is ⟨Δr²⟩ of one trial, which is δ0² / 3.
  on_each_engine("disks=2000 phi=0 tau=0 delta0=1 force_x=1e4", 0, 2000,
                 [](const auto& found) { expect_exact(found.at("diffusion"), 1.0 / 12, 0.02); });
}

TEST(FreeDisks, HaveAMobilityThatIsNotTheirCommonDrift) {
  // With an odd number of disks, a plain mean of ±Δx would hold a share of the drift.
  const auto speed = [](double f) { return 0.25 - (1 - (1 + f) * std::exp(-f)) / (2 * f * f); };
  on_each_engine("disks=11 phi=0 tau=0 delta0=1 force_x=1 response=0.2", 0, 200'000,
                 [&](const auto& found) {
                   expect_exact(found.at("mobility"), (speed(1.2) - speed(0.8)) / 0.4, 0.03);
                 });
}

TEST(FreeDisks, WithStepsOfOneLengthFollowTheExactMsd) {
  for (const char* steps : {"brownian", "tumble"}) {
    for (const auto& [tau, turn] : {std::pair{1.0, 0.0}, {20.0, 0.0}, {1000.0, 0.1}}) {
      const std::complex<double> c = std::polar(1 - 1 / tau, turn);
      on_each_engine(
          fmt::format("disks=2000 phi=0 tau={} steps={} turn={}", tau, steps, turn), 0, 400,
          [&](const auto& found) {
            for (const double t : {1, 10, 50, 200}) {
              const auto exact = t * (1.0 + c) / (1.0 - c) -
                                 2.0 * c * (1.0 - std::exp(-t * (1.0 - c))) / std::pow(1.0 - c, 2);
              expect_exact(found.at(fmt::format("msd_{}", t)), 0.01 * exact.real(), 0.03);
            }
          });
    }
  }
}

TEST(FreeDisks, FillATrapAsBoltzmannSays) {
  on_each_engine("disks=1000 phi=0 tau=0 delta0=1 trap=0.5", 3000, 2000, [](const auto& found) {
    expect_exact(found.at("mean_square_radius"), 2 / 0.5, 0.01);
    EXPECT_FALSE(found.contains("diffusion"));
  });
}

TEST(FreeDisks, FollowTheBarometricLaw) {
  const std::string text = "disks=1000 phi=0 tau=0 delta0=1 aspect=16 walls=y force_y=-0.8";
  const double floor = parameters_of(options_in(text)).sides().x;
  on_each_engine(text, 3000, 6000, [&](const auto& found) {
    expect_exact(found.at("sedimentation_length"), 1 / 0.8, 0.015);
    expect_exact(found.at("mean_height"), 0.5 + 1 / 0.8, 0.01);
    expect_exact(found.at("contact_density"), 1000 * 0.8 / floor, 0.03);
  });
}

TEST(PassiveDisks, ObeyEinsteinsRelation) {
  on_each_engine(
      "disks=2000 phi=0.3 tau=0 delta0=0.5 response=0.15", 200, 10'000,
      [](const auto& found) { expect_exact(found.at("effective_temperature"), 1, 0.035); });
}

TEST(PassiveDisks, PressOnAWallWithTheWeightAbove) {
  const std::string text =
      "disks=1000 phi=0.3 tau=0 delta0=0.5 aspect=16 walls=y force_y=-0.2 fraction_b=0.5 "
      "diameter_b=1.4";
  const double floor = parameters_of(options_in(text)).sides().x;
  on_each_engine(text, 4000, 12'000, [&](const auto& found) {
    const Estimate below = found.at("contact_density");
    const Estimate above = found.at("ceiling_density");
    expect_exact({below.value - above.value, std::hypot(below.error, above.error)},
                 1000 * 0.2 / floor, 0.03);
    EXPECT_GT(above.value, 4 * above.error);
  });
}

TEST(PassiveDisks, PressOnAWallWithThePressureOfTheFluid) {
  // Kolafa and Rottner's at φ = 0.3. The walls raise the density between them a little, and
  // with it the pressure, by about 1% in this box.
  on_each_engine("disks=2000 phi=0.3 tau=0 delta0=0.5 walls=x", 500, 10'000, [](const auto& found) {
    const Estimate contact = found.at("contact_density");
    EXPECT_NEAR(contact.value, 0.788108, 0.015 * 0.788108 + 4 * contact.error);
    EXPECT_LT(contact.error, 0.03);
  });
}

class DrivenReference : public testing::TestWithParam<std::size_t> {};

// Cells of 9 are about the GPU's, which gives the bits of the CPU. Those of 1000 are the whole box.
TEST_P(DrivenReference, MatchesOnEveryEngine) {
  std::ifstream file(TEST_DATA "/driven_reference.csv");
  std::map<std::string, std::map<std::string, Estimate>> states;
  const std::map<std::string, std::string> ours{{"mean_y", "mean_height"},
                                                {"mean_r2", "mean_square_radius"}};
  std::string line;
  for (std::getline(file, line); std::getline(file, line);) {
    const std::vector<std::string> row = to_list(line);
    states[row.at(0)][ours.contains(row.at(1)) ? ours.at(row[1]) : row[1]] = {std::stod(row.at(2)),
                                                                              std::stod(row.at(3))};
  }
  ASSERT_EQ(states.size(), 7U);
  const auto& [text, expected] =
      *std::next(states.begin(), static_cast<std::ptrdiff_t>(GetParam()));
  const RunOptions options = options_in("disks=2000 " + text);
  const State start = warmed_up(options, options.response ? 2000 : 50'000);

  const bool full = std::getenv("ACTIVEDISKS_FULL_TESTS") != nullptr;
  const std::uint64_t sweeps = full ? 96'000 : options.response ? 24'000 : 12'000;
  for (const double width : {0.0, std::max(9.0, narrowest_cell(start.system)), 1000.0}) {
    SCOPED_TRACE(fmt::format("{}, W = {}", text, width));
    const auto found = measured(
        options, start,
        width > 0 ? EngineOptions{.kind = EngineKind::cpu, .cell_width = width, .threads = 1}
                  : by_sequence,
        sweeps);
    for (const auto& [key, reference] : expected) {
      // A short run cannot see the slow part of its own error, but the reference has.
      const double value = found.at(key).value;
      const double error = std::max(
          found.at(key).error, reference.error * std::sqrt(96'000.0 / static_cast<double>(sweeps)));
      EXPECT_NEAR(value, reference.value,
                  0.008 * reference.value + 3 * std::hypot(error, reference.error))
          << key;
      EXPECT_LT(error, 0.06 * reference.value) << key << " is too noisy to show anything";
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Reference, DrivenReference, testing::Range<std::size_t>(0, 7));

}  // namespace
}  // namespace activedisks
