#include <gtest/gtest.h>

#include <numbers>

#include "activedisks/series.hpp"
#include "activedisks/start.hpp"
#include "activedisks/theory.hpp"
#include "kernels/schedule.hpp"
#include "model/blank_state.hpp"
#include "validation/observe.hpp"

namespace activedisks::validation {
namespace {

TEST(FreeDisks, FollowTheExactMsdFromTheFirstSweepAndDoNotDrift) {
  constexpr std::uint64_t disks = 10'000;
  for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
    for (const double tau : {0.0, 1.0, 100.0, 1e4}) {
      SCOPED_TRACE(to_string(kind) + " at tau " + std::to_string(tau));
      const State start = random_start({.disks = disks, .persistence_time = tau});
      const auto engine = make_engine(start, {.kind = kind, .threads = 1});
      const std::uint64_t sweeps = kind == EngineKind::cpu ? 3000 : 300;
      for (const auto& [lag, msd] : observe(*engine, sweeps).msd) {
        const double exact = free_msd(static_cast<double>(lag), tau, 0.1);
        EXPECT_NEAR(msd.value, exact, 4.5 * msd.error) << "lag " << lag;
        EXPECT_LT(msd.error, 0.02 * exact);
      }

      const State end = engine->state();
      Vec2 mean{0, 0};
      for (std::size_t i = 0; i < disks; ++i) {
        mean += (1.0 / disks) * to_diameters(end.positions[i] - start.positions[i]);
      }
      const double error =
          std::sqrt(free_msd(static_cast<double>(end.sweep), tau, 0.1) / 2 / disks);
      EXPECT_NEAR(mean.x, 0, 4 * error);
      EXPECT_NEAR(mean.y, 0, 4 * error);
    }
  }
}

TEST(FreeDisks, ShareTheirTrialsWithTheNoise) {
  for (const EngineKind kind : {EngineKind::cpu, EngineKind::sequential}) {
    const State start =
        random_start({.disks = 10'000, .persistence_time = 20, .translational_noise = 2});
    for (const auto& [lag, msd] : observe(*make_engine(start, {.kind = kind}), 200).msd) {
      const double half = static_cast<double>(lag) / 2;
      EXPECT_NEAR(msd.value, free_msd(half, 20, 0.1) + free_msd(half, 0, 0.2), 4.5 * msd.error);
    }
  }
}

/// Where the disks lie within their cells just before the board moves, when any imprint is deepest.
void expect_no_imprint(const Parameters& parameters, double width) {
  constexpr int harmonics = 4;
  const auto engine = make_engine(steady_state(parameters),
                                  {.kind = EngineKind::cpu, .cell_width = width, .threads = 1});
  const Board board = make_board(engine->system(), width);
  ASSERT_GT(board.x.cells, 1);
  engine->advance(board.shift_period() - engine->state().sweep % board.shift_period());

  std::array<Series, harmonics> amplitudes;
  for (int period = 0; period < 160; ++period) {
    engine->advance(board.shift_period());
    const State state = engine->state();
    const Position shift = board.shift({state.system.random_key, state.sweep - 1});
    for (int k = 1; k <= harmonics; ++k) {
      const double wave_number = 2 * std::numbers::pi * k / board.x.width(0);
      double sum = 0;
      for (const Position position : state.positions) {
        const Point point = board.place(position, shift).point;
        sum += std::cos(wave_number * point.x) + std::cos(wave_number * point.y);
      }
      amplitudes[k - 1].add(sum / static_cast<double>(parameters.disks));
    }
  }
  for (const Series& amplitude : amplitudes) {
    EXPECT_NEAR(amplitude.estimate()->value, 0, 4 * amplitude.estimate()->error);
    EXPECT_LT(amplitude.estimate()->error, 0.005);
  }
}

TEST(Checkerboard, LeavesNoImprintAtItsNarrowestCells) {
  for (const double tau : {0.0, 10.0, 100.0}) {
    SCOPED_TRACE(tau);
    const Parameters parameters{.disks = 2000, .packing_fraction = 0.3, .persistence_time = tau};
    expect_no_imprint(parameters, narrowest_cell(make_system(parameters)));
  }
}

TEST(Checkerboard, LeavesNoImprintWhereItMovesLeastOften) {
  expect_no_imprint({.disks = 6400, .packing_fraction = 0.3, .persistence_time = 10}, 32);
}

}  // namespace
}  // namespace activedisks::validation
