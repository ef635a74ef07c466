// What it takes to share a GPU, as only the emulator can show: calls, memory, failures, and the
// places of a scan's points.

#include <gmock/gmock.h>

#include <fstream>
#include <nlohmann/json.hpp>
#include <random>

#include "activedisks/start.hpp"
#include "kernels/cuda/pool.hpp"
#include "run/sums_check.hpp"
#include "scan/workshop.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

using emulator::machine;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

class GpuSharing : public testing::Test {
 protected:
  void SetUp() override { machine = {}; }
  void TearDown() override { machine = {}; }

  static std::vector<std::unique_ptr<Engine>> ensemble_of(std::size_t systems) {
    std::vector<std::unique_ptr<Engine>> engines;
    for (std::uint64_t seed = 0; seed < systems; ++seed) {
      State state = random_start({.disks = 20 + seed, .packing_fraction = 0.3, .seed = seed});
      state.sweep = longest_shift_period - 1;
      engines.push_back(make_engine(state, {.kind = EngineKind::cuda, .cell_width = 3}));
    }
    return engines;
  }

  ScanPlan plan_of(const std::string& lines) const {
    std::ofstream(folder / "scan.toml") << "phi = 0.3\ntau = 10\npicture = false\n" << lines;
    return read_scan(folder / "scan.toml");
  }

  /// Of each point's summary.
  std::vector<nlohmann::json> each(const ScanPlan& plan, const char* pointer) const {
    std::vector<nlohmann::json> found;
    for (const ScanPoint& point : plan.points) {
      const auto summary =
          nlohmann::json::parse(std::ifstream(options.out / point.name / "summary.json"));
      found.push_back(summary.at(nlohmann::json::json_pointer(pointer)));
    }
    return found;
  }

  std::vector<nlohmann::json> hashes_on_the_cpu(const ScanPlan& plan) {
    machine = {.driver_version = 0};
    options = {.out = folder / "cpu", .ensemble = true};
    scan(plan, options);
    return each(plan, "/state_hash");
  }

  TemporaryFolder folder;
  ScanOptions options{.out = folder / "scan", .threads = 1, .ensemble = true};
  RunHooks hooks;
};

TEST_F(GpuSharing, MoreSystemsMakeNoMoreCalls) {
  const auto calls_for = [](std::size_t systems) {
    const auto engines = ensemble_of(systems);
    // The board moves in the second sweep. Both legs together take every kind of sample.
    const auto take_leg = [&](const Leg& leg) {
      for (const auto& engine : engines) engine->submit(leg);
      for (const auto& engine : engines) engine->collect();
    };
    const Leg sampled{.sweeps = 2,
                      .stride = 2,
                      .contact_distance = 1.1,
                      .tracking = Tracking{.use = {1, {0}, 1}},
                      .contact_fit = ContactFit{0.2, 1}};
    take_leg({.tracking = Tracking{.use = {.needed_until = 1}}});
    machine = {};
    take_leg(sampled);
    // Each slab of memory takes a call to select the device, and a page-locked one a second.
    return machine.calls - 2 * machine.pinned_allocations - machine.device_allocations;
  };
  EXPECT_EQ(calls_for(2), calls_for(24));
}

TEST_F(GpuSharing, SlabsAreFarFewerThanArrays) {
  gpu::Pool pool(gpu::Pool::Place::device, 0);
  gpu::Arrays arrays(pool);
  for (int k = 0; k < 10'000; ++k) arrays.allocate<char>(1000);
  EXPECT_LT(machine.device_allocations, 100);
  EXPECT_LT(machine.bytes_allocated, 1.2 * 10'000 * 1000);
}

TEST_F(GpuSharing, APoolUsesItsGapsAgainAndNeverLendsAByteTwice) {
  gpu::Pool pool(gpu::Pool::Place::device, 0);
  std::mt19937 random(1);
  std::array<std::span<std::byte>, 200> blocks{};
  for (int step = 0; step < 20'000; ++step) {
    const auto mark = static_cast<std::byte>(random() % blocks.size());
    std::span<std::byte>& block = blocks[static_cast<std::size_t>(mark)];
    if (block.data() != nullptr) {
      ASSERT_EQ(std::ranges::count(block, mark), std::ssize(block));
      pool.give_back(block);
    }
    block = pool.take(random() % 2000);
    std::ranges::fill(block, mark);
  }
  EXPECT_LT(machine.device_allocations, 200);
  // The check for leaks then shows that every slab has gone back.
  for (const std::span<std::byte> block : blocks) pool.give_back(block);
}

TEST_F(GpuSharing, ASystemThatFindsNoMemoryLeavesTheOthersAlone) {
  const auto engines = ensemble_of(2);
  engines[0]->submit({.sweeps = 3});
  const State large = random_start({.disks = 2000, .packing_fraction = 0.3});
  machine.gpus[0].free_bytes = machine.bytes_allocated + 100'000;
  EXPECT_THROW(gpu::make_simulator(large, make_board(large.system, 9), {.device = 0}), DeviceError);
  EXPECT_GT(engines[0]->collect().counters.accepted, 0U);
  EXPECT_GT(engines[1]->advance(3).accepted, 0U);
}

TEST_F(GpuSharing, AFailedDeviceFailsAllItsSystemsButNoLaterOne) {
  const auto engines = ensemble_of(2);
  machine.calls_before_failure = 3;
  EXPECT_THROW(engines[0]->advance(1), DeviceError);
  EXPECT_THROW(engines[1]->advance(1), DeviceError);
  EXPECT_GT(ensemble_of(1)[0]->advance(1).trials, 0U);
}

TEST_F(GpuSharing, ASpoiltRecordingFailsNobody) {
  const auto engines = ensemble_of(1);
  const auto host = make_engine(engines[0]->state(), {.kind = EngineKind::cpu, .cell_width = 3});
  machine = {.spoils_recordings = true};
  EXPECT_EQ(engines[0]->advance(3), host->advance(3));
  EXPECT_EQ(machine.graph_launches, 0);
}

TEST_F(GpuSharing, AGpuThatFailsItsStartUpCheckLeavesThePointsToTheCores) {
  machine.gpus.assign(6, {.mode = cudaComputeModeProhibited});
  machine.gpus.back() = {};  // A device that no other test has vouched for.
  machine.corrupts_downloads = true;
  std::string notes;
  hooks.note = [&](const std::string& line) { notes += line + "\n"; };
  EXPECT_EQ(scan(plan_of("disks = 30\nsweeps = 1\nreplicas = 9"), options, hooks).finished, 9U);
  EXPECT_THAT(notes, HasSubstr("leaving out device 5: the GPU failed its start-up check"));
}

TEST_F(GpuSharing, AGpuThatRunsOutOfMemoryKeepsThePointsThatFit) {
  GpuLoad load(0, 100);
  for (int point = 0; point < 10; ++point) load.add({}, 1000, 1);
  for (int point = 0; point < 5; ++point) EXPECT_FALSE(load.remove({}, 1000, true));
  EXPECT_FALSE(load.takes_more());
  load.remove({}, 1000, false);
  EXPECT_TRUE(load.takes_more());
}

TEST_F(GpuSharing, PointsThatShareACoreLeaveEachOtherTheTimeToStop) {
  EXPECT_EQ(seconds_in_a_crowd(60, 16, 16), INFINITY);
  EXPECT_DOUBLE_EQ(seconds_in_a_crowd(60, 101 * 16, 16), 50);
  EXPECT_EQ(seconds_in_a_crowd(60, 4096, 1), 30) << "half of the time is always for work";
  EXPECT_EQ(seconds_in_a_crowd(INFINITY, 4096, 1), INFINITY);
}

TEST_F(GpuSharing, PlacesStayEmptyOncePointsStopForWantOfTime) {
  require_sound_gpu({.device = 0});
  const ScanPlan plan = plan_of("disks = 16\nsweeps = 1e9\nreplicas = 8");
  const Placement placement = place(plan.points[0], options.out, true, true);
  const auto points_started = [&](int cores) {
    remove_all(options.out);
    machine.gpus[0].free_bytes = (128 << 20) + 4 * placement.gpu_bytes;
    Workshop workshop(plan, options, {.cores = cores, .bytes = 1e9, .gpus = {0}});
    std::size_t started = 0;
    const auto take = [&](Vacancy vacancy) -> std::optional<Assignment> {
      if (!vacancy.gpu || vacancy.gpu_bytes < placement.gpu_bytes || started == plan.points.size())
        return std::nullopt;
      return Assignment{.index = started++, .seconds = 1e-9, .placement = placement};
    };
    do {
      workshop.fill(take);
      workshop.collect(std::chrono::milliseconds(20), [](std::size_t, const PointOutcome&) {});
    } while (!workshop.idle());
    return started;
  };
  EXPECT_EQ(points_started(1), 4U) << "they share a core, so the workshop stops them";
  EXPECT_EQ(points_started(4), 4U) << "each has a core, and stops by itself";
}

TEST_F(GpuSharing, GpusGetEvenSharesWithinTheirMemory) {
  const ScanPlan plan = plan_of("disks = 4000\nsweeps = 1\nreplicas = 3000");
  const auto points_taken = [&](int gpus) {
    PointQueue queue(plan, options, hooks, {.cores = 8, .gpus = gpus}, true);
    GpuLoad load(0, 4096);
    int points = 0;
    for (; const auto taken = queue.take(load.vacancy(INFINITY)); ++points)
      load.add(*taken, 4000, 1);
    return points;
  };
  EXPECT_EQ(points_taken(1), 1050);
  EXPECT_EQ(points_taken(4), 750);
  machine.gpus[0].free_bytes = 256 << 20;
  EXPECT_THAT(points_taken(1), testing::AllOf(testing::Gt(20), testing::Lt(35)));
}

TEST_F(GpuSharing, APointThatEndsOrFailsGivesItsPlaceToTheNext) {
  const ScanPlan plan = plan_of("disks = 30\nsweeps = [5, 20, 45]\nreplicas = 3");
  require_sound_gpu({.device = 0});
  // There is room for three at a time. Three fail, since a file stands where their folder would.
  const Placement placement = place(plan.points[0], options.out, true, true);
  machine.gpus[0].free_bytes = (128 << 20) + 3 * placement.gpu_bytes;
  create_directories(options.out);
  for (const int broken : {6, 7, 8})
    std::ofstream(options.out / plan.points[broken].name) << "a file";
  const ScanOutcome outcome = scan(plan, options);
  EXPECT_THAT(outcome.failures, Each(HasSubstr("cannot write to the folder")));
  ASSERT_EQ(outcome.finished, 6U);

  const ScanPlan good{{plan.points.begin(), plan.points.begin() + 6}};
  EXPECT_THAT(each(good, "/engine/name"), Each("cuda"));
  const auto hashes = each(good, "/state_hash");
  EXPECT_EQ(hashes, hashes_on_the_cpu(good));
}

TEST_F(GpuSharing, AStoppedEnsembleGoesOnWithItsCellsOnAnyMachine) {
  const ScanPlan plan = plan_of("disks = 40\nsweeps = 1e4\nreplicas = 4");
  require_sound_gpu({.device = 0});
  machine.graph_launches = 0;
  hooks.should_stop = [] {
    const std::scoped_lock lock(emulator::runtime_mutex);
    return machine.graph_launches > 12;
  };
  EXPECT_EQ(scan(plan, options, hooks).unfinished, 4U);
  EXPECT_THAT(each(plan, "/engine/name"), Each("cuda"));

  const ScanPlan longer = plan_of("disks = 40\nsweeps = 1e4\nreplicas = 5");
  machine = {.driver_version = 0};
  options.ensemble.reset();
  EXPECT_EQ(scan(longer, options).finished, 5U);
  const auto hashes = each(longer, "/state_hash");
  EXPECT_EQ(hashes, hashes_on_the_cpu(longer));
}

TEST_F(GpuSharing, ANewScanIsAnEnsembleIfThatGains) {
  options.ensemble.reset();
  const Capacity node{.cores = 16, .gpus = 1};
  const auto is_ensemble = [&](const std::string& lines, Capacity capacity) {
    remove_all(options.out);
    create_directories(options.out);
    return settle_ensemble(plan_of("sweeps = 1\n" + lines), options, capacity);
  };
  EXPECT_TRUE(is_ensemble("disks = 4000\nreplicas = 41", node));
  EXPECT_FALSE(is_ensemble("disks = 4000\nreplicas = 40", node));
  EXPECT_FALSE(is_ensemble("disks = 4000\nreplicas = 41", {.cores = 16}));
  EXPECT_FALSE(is_ensemble("disks = 4000\nreplicas = 41\nengine = 'cpu'", node));
  EXPECT_FALSE(is_ensemble("disks = 2e5\nreplicas = 2", node));
  EXPECT_FALSE(is_ensemble("disks = 1e5\nreplicas = 8", {.cores = 16, .gpus = 8}));
  options.shards = 8;
  EXPECT_FALSE(is_ensemble("disks = 1e5\nreplicas = 8", {.cores = 1, .gpus = 1}));

  const auto placed = [&](const std::string& lines) {
    return place(plan_of("sweeps = 1\ndisks = 4000\n" + lines).points[0], options.out, true, true);
  };
  EXPECT_TRUE(placed("").suits_gpu);
  EXPECT_NEAR(placed("").cell_width.value(), 102.33 / 6, 0.01);
  EXPECT_FALSE(placed("cell = 110").suits_gpu);
  EXPECT_FALSE(placed("cell = 50").suits_gpu);
}

TEST_F(GpuSharing, AScanThatWasBegunOnCoresGoesOnAsItWouldHave) {
  options.ensemble.reset();
  machine.driver_version = 0;
  scan(plan_of("disks = 4000\nsweeps = 1"), options);

  machine = {};
  const ScanPlan plan = plan_of("disks = 4000\nsweeps = 2\nreplicas = 3");
  EXPECT_EQ(scan(plan, options).finished, 3U);
  EXPECT_FALSE(machine.driver_was_started);
  EXPECT_THAT(each(plan, "/parameters/cell"), Each(103));
  EXPECT_FALSE(place(plan.points[0], options.out, true, true).suits_gpu) << "it keeps its one cell";
}

}  // namespace
}  // namespace activedisks
