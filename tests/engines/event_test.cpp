// What must hold exactly of the event engine. Its statistics are among the checks of `validate`.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "engines/engines.hpp"
#include "engines/event/memory.hpp"
#include "engines/event/slot_map.hpp"
#include "engines/event/wandering.hpp"
#include "tests/support/random_systems.hpp"

namespace activedisks::event {
namespace {

constexpr EngineOptions event_engine{.kind = EngineKind::event};

/// From every corner of what the engine serves, with disks that have left the first image.
State served_state(std::uint64_t seed) {
  std::mt19937_64 random(seed);
  const auto one_of = [&](std::initializer_list<double> values) {
    return values.begin()[random() % values.size()];
  };
  const Parameters model{.disks = 260 + random() % 100,
                         .packing_fraction = one_of({0.02, 0.12, 0.3, 0.5}),
                         .persistence_time = one_of({0, 1e-6, 1, 300, 1e4, 1e4, 1e7}),
                         .max_step = one_of({0.01, 0.1, 0.1, 1}),
                         .seed = seed,
                         .aspect = one_of({0.5, 1, 2.5})};
  State state = random_start(model);
  state.sweep = random() % 2 == 0 ? 0 : (1ULL << 32) - 100;
  for (Position& r : state.positions) r += state.system.sides().times(Position{-3, 2});
  return state;
}

State clustered() {
  const auto engine = make_engine(
      random_start({.disks = 300, .packing_fraction = 0.3, .persistence_time = 1e4}), event_engine);
  engine->advance(5000);
  return engine->state();
}

TEST(EventEngine, NeverLetsDisksOverlap) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const auto engine = make_engine(served_state(seed), event_engine);
    Counters counters;
    for (int look = 0; look < 8; ++look) {
      counters += engine->advance(100);
      ASSERT_FALSE(has_overlap(engine->state())) << seed;
    }
    EXPECT_GT(counters.accepted, 0U) << seed;
  }
}

TEST(EventEngine, GoesOnFromAnyOfItsStatesAsIfUnbrokenOnEveryInstructionSet) {
  const std::vector<InstructionSet> sets = available_instruction_sets();
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    State state = served_state(seed);
    const auto unbroken = make_engine(state, event_engine);
    const Counters expected = unbroken->advance(1000);
    Counters found;
    for (const std::uint64_t sweeps : {1, 0, 2, 97, 600, 1, 299}) {
      const auto engine = make_engine(
          state, {.kind = EngineKind::event, .instructions = sets[sweeps % sets.size()]});
      found += engine->advance(sweeps);
      state = engine->state();
    }
    EXPECT_EQ(found, expected) << seed;
    EXPECT_TRUE(state == unbroken->state()) << seed;
  }
}

TEST(EventEngine, PutsMostOfAClusterToSleep) {
  const std::optional<Memory> memory = Memory::of(clustered());
  ASSERT_TRUE(memory);
  EXPECT_GT(memory->asleep.size(), 4 * memory->awake.size());
}

TEST(EventEngine, ForgetsItsSleepersWhenTheStateHasChanged) {
  const std::vector<std::function<void(State&)>> changes{
      [](State& state) { state.system.parameters.persistence_time = 10; },
      [](State& state) { state.system.parameters.max_step = 0.05; },
      [](State& state) { std::swap(state.positions[0], state.positions[1]); },
      [](State& state) { state.phases[7].x += 1; }, [](State& state) { state.sweep = 0; }};
  const State original = clustered();
  for (const auto& change : changes) {
    State state = original;
    change(state);
    EXPECT_FALSE(Memory::of(state));
  }
}

TEST(EventEngine, RefusesAMemoryThatMakesNoSense) {
  State state = clustered();
  Memory memory = Memory::of(state).value();
  memory.asleep.back().blocker = 300;
  memory.store_in(state);
  EXPECT_THROW(make_engine(state, event_engine), InputError);
}

TEST(EventEngine, NamesWhatItCannotDo) {
  const std::vector<std::pair<Parameters, std::string>> cases{
      {{.disks = 500, .packing_fraction = 0.1, .translational_noise = 0.1}, "noise"},
      {{.disks = 500, .packing_fraction = 0.1, .fraction_b = 0.5}, "species"},
      {{.disks = 500, .packing_fraction = 0.1, .force_x = 1}, "forces"},
      {{.disks = 500, .packing_fraction = 0.1, .trap = 0.01}, "forces"},
      {{.disks = 500, .packing_fraction = 0.1, .response = 1}, "forces"},
      {{.disks = 500, .packing_fraction = 0.1, .walls = Walls::circle}, "walls"},
      {{.disks = 500, .packing_fraction = 0.1, .persistence_time = 5, .steps = StepRule::tumble},
       "--steps"},
      {{.disks = 500}, "free disks"},
      {{.disks = 20, .packing_fraction = 0.4}, "12 or more"}};
  for (const auto& [model, cause] : cases) {
    const State state = random_start(model);
    EXPECT_THAT([&] { make_engine(state, event_engine); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  }
}

TEST(SlotMap, FindsEveryOverlapInTheNarrowestBoxes) {
  std::mt19937_64 random(1);
  const auto below = [&](std::int64_t bound) {
    return static_cast<std::int64_t>(random() % bound);
  };
  int overlaps = 0;
  for (int trial = 0; trial < 100'000; ++trial) {
    const std::int64_t least = to_ticks(SlotMap::least_side);
    const TickBox box{least + below(2 * diameter), least + below(2 * diameter)};
    const auto near = [&](Position r) {
      return r + Position{below(2 * diameter) - diameter, below(2 * diameter) - diameter};
    };
    const Position own{below(box.x), below(box.y)};
    const Position target = near(own);
    const Position other = near(target);
    if (dot(other - own, other - own) < diameter_squared) continue;
    if (dot(other - target, other - target) >= diameter_squared) continue;
    SlotMap slots(box);
    slots.put(slots.slot_of(own), 0);
    slots.put(slots.slot_of({(other.x + box.x) % box.x, (other.y + box.y) % box.y}), 1);
    bool found = false;
    slots.for_each_near(target, slots.slot_of(own),
                        [&](std::uint32_t disk) { found |= disk == 1; });
    ASSERT_TRUE(found) << trial;
    ++overlaps;
  }
  EXPECT_GT(overlaps, 10'000);
}

template <class Table>
double moment(const Table& table, int power) {
  const auto add = [&](double sum, double x) { return sum + std::pow(x, power); };
  return std::accumulate(table.means.begin(), table.means.end(), 0.0, add) / Table::parts;
}

TEST(Quantiles, HaveTheMomentsOfTheirLaws) {
  EXPECT_NEAR(moment(exponential_quantiles(), 1), 1, 1e-6);
  EXPECT_NEAR(moment(exponential_quantiles(), 2), 2, 0.005);
  EXPECT_NEAR(moment(normal_quantiles(), 1), 0, 1e-12);
  EXPECT_NEAR(moment(normal_quantiles(), 2), 1, 1e-6);
  EXPECT_NEAR(moment(normal_quantiles(), 4), 3, 0.01);
}

TEST(Wandering, CatchesUpAsFarAsItsKicksWouldHaveGone) {
  const Wandering wandering({.persistence_time = 300}, 4);
  std::mt19937 random(1);
  const auto word = [&] { return static_cast<std::uint32_t>(random()); };
  // Near a mirror, so that many of them are reflected.
  const Phase start{quarter_turn / 8 * 7, 0};
  constexpr int samples = 40'000;
  constexpr int sweeps = 30;
  Vec2 means{};
  Vec2 squares{};
  for (int sample = 0; sample < samples; ++sample) {
    Phase phase = start;
    for (int kicks = std::poisson_distribution<int>(sweeps)(random); kicks > 0; --kicks)
      phase = Wandering::kicked(phase, wandering.kick(word()));
    const auto step = [&](Phase of) { return vector_cast<double>(wandering.move(of)); };
    const Vec2 slowly = step(phase) - step(start);
    const Vec2 at_once = step(wandering.caught_up(start, sweeps, {word(), word()})) - step(start);
    means += slowly - at_once;
    squares += Vec2{dot(slowly, slowly), dot(at_once, at_once)};
  }
  const double error = std::sqrt(squares.x);
  EXPECT_NEAR(means.x, 0, 4 * error);
  EXPECT_NEAR(means.y, 0, 4 * error);
  EXPECT_NEAR(squares.y / squares.x, 1, 4 * std::sqrt(2.0 / samples));
}

}  // namespace
}  // namespace activedisks::event
