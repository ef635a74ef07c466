// Runs and scans on made-up GPU nodes.

#include <gmock/gmock.h>

#include <fstream>

#include "run/sums_check.hpp"
#include "scan/queue.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

using emulator::machine;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

class GpuNode : public testing::Test {
 protected:
  void SetUp() override { machine = {}; }
  void TearDown() override { machine = {}; }

  ScanPlan plan_of(const std::string& lines) const {
    std::ofstream(folder / "scan.toml") << "phi = 0.3\ntau = 10\n" << lines;
    return read_scan(folder / "scan.toml");
  }

  /// A rank that may run on some cores, and calls the GPUs with these serial numbers 0, 1, …
  static Outlook rank(int first_core, int cores, const std::vector<char>& gpus = {}) {
    Outlook outlook{.cores_allowed = 1024};
    for (int core = first_core; core < first_core + cores; ++core) outlook.cores.set(core);
    for (const char gpu : gpus)
      outlook.gpus[outlook.gpu_count] = {outlook.gpu_count, {gpu}}, ++outlook.gpu_count;
    return outlook;
  }

  template <class Part>
  static std::vector<Part> shares(const std::vector<Outlook>& ranks, Part Resources::*part) {
    std::vector<Part> parts;
    for (std::size_t k = 0; k < ranks.size(); ++k) parts.push_back(share_of(ranks, k).*part);
    return parts;
  }

  RunOptions small_run() const {
    return {.disks = 40,
            .packing_fraction = 0.3,
            .persistence_time = 10,
            .sweeps = 60,
            .sample_every = 10,
            .engine = {.kind = EngineKind::cuda, .cell_width = 5},
            .checkpoint_every = 0,
            .out = folder / "run",
            .overwrite = true};
  }

  void expect_resumes_on_the_cpu(RunOptions broken) const {
    machine = {};
    EXPECT_GT(load_state(broken.out).sweep, 0U);
    const RunSummary resumed = resume(broken.out, {.engine = EngineKind::cpu});
    broken.engine.kind = EngineKind::cpu;
    const RunSummary whole = run(broken);
    EXPECT_EQ(resumed.state_hash, whole.state_hash);
    EXPECT_EQ(resumed.report.tables.at("msd").rows.back()[1],
              whole.report.tables.at("msd").rows.back()[1]);
  }

  TemporaryFolder folder;
  ScanOptions options{.out = folder / "scan"};
  RunHooks hooks;
};

TEST_F(GpuNode, RanksDivideTheCoresThatTheyHold) {
  const auto cores = [](const std::vector<Outlook>& ranks) {
    return shares(ranks, &Resources::cores);
  };
  // Eight cores of a large node, held by four unbound ranks; then a socket for each two; then
  // bound.
  EXPECT_THAT(cores(std::vector(4, rank(40, 8))), ElementsAre(2, 2, 2, 2));
  EXPECT_THAT(cores({rank(0, 6), rank(32, 9), rank(0, 6), rank(32, 9)}), ElementsAre(3, 4, 3, 4));
  EXPECT_THAT(cores({rank(0, 4), rank(4, 1)}), ElementsAre(4, 1));
  EXPECT_THAT(cores(std::vector(3, rank(0, 2))), ElementsAre(1, 1, 1));

  Outlook unconfined = rank(0, 64);
  unconfined.cores_allowed = 6;
  EXPECT_THAT(cores({unconfined, unconfined}), ElementsAre(3, 3));
  setenv("SLURM_CPUS_ON_NODE", "1", 1);
  EXPECT_EQ(look_around(false).cores_allowed, 1);
  unsetenv("SLURM_CPUS_ON_NODE");
}

TEST_F(GpuNode, EachGpuGoesToOneRank) {
  const auto gpus = [](const std::vector<Outlook>& ranks) {
    return shares(ranks, &Resources::gpus);
  };
  EXPECT_THAT(gpus(std::vector(3, rank(0, 8, {'a', 'b'}))),
              ElementsAre(ElementsAre(0), ElementsAre(1), IsEmpty()));
  EXPECT_THAT(gpus(std::vector(2, rank(0, 8, {'a', 'b', 'c'}))),
              ElementsAre(ElementsAre(0, 2), ElementsAre(1)));
  // Each sees one GPU, as its number 0.
  EXPECT_THAT(gpus({rank(0, 1, {'a'}), rank(1, 1, {'a'}), rank(2, 1, {'b'})}),
              ElementsAre(ElementsAre(0), IsEmpty(), ElementsAre(0)));
}

TEST_F(GpuNode, TheMigInstancesOfOneCardAreSeveralGpus) {
  machine.gpus.assign(2, {.is_mig_instance = true});
  const Outlook outlook = look_around(true);
  EXPECT_THAT(shares({outlook, outlook}, &Resources::gpus),
              ElementsAre(ElementsAre(0), ElementsAre(1)));
}

TEST_F(GpuNode, ARankOpensNoGpuButItsOwn) {
  machine.gpus.assign(3, {.mode = cudaComputeModeExclusiveProcess});
  machine.gpus[0].in_use = true;
  const ScanPlan plan = plan_of("disks = 30\nsweeps = 1\nengine = 'cuda'");
  Resources own = share_of(std::vector(3, look_around(true)), 1);
  open_gpus(own, true, {});
  require_gpus(plan, {.gpus = 1});
  EXPECT_EQ(run_point(plan.points[0], options.out, {.device = own.gpus.at(0)}, {}).fate,
            PointOutcome::Fate::finished);
  EXPECT_TRUE(machine.gpus[1].was_opened);
  EXPECT_FALSE(machine.gpus[2].was_opened);
}

TEST_F(GpuNode, ACoreRunsAGpusPointWithItsCellsAndOpensNoGpu) {
  const ScanPlan plan = plan_of("disks = 12000\nsweeps = 1");
  const Placement placement = place(plan.points[0], options.out, false, true);
  const PointOutcome outcome =
      run_point(plan.points[0], options.out, {.cell_width = placement.cell_width}, {});
  EXPECT_THAT(outcome.remark, HasSubstr("on cpu"));
  EXPECT_FALSE(machine.gpus[0].was_opened);
  const RunSummary summary = resume(options.out / plan.points[0].name);
  EXPECT_EQ(summary.engine.cell_width,
            plan_engine(load_state(summary.options.out).system, {}).info.cell_width);
}

TEST_F(GpuNode, GpusTakeTheLargePointsAndCoresTheSmall) {
  const ScanPlan plan = plan_of("disks = [1000, 10000, 20000, 1e6]\nsweeps = 1e5");
  PointQueue queue(plan, options, hooks, {.cores = 8, .gpus = 1}, false);
  const auto next = [&](bool gpu) {
    const auto taken = queue.take({gpu, INFINITY});
    return taken ? *plan.points[taken->index].options.disks : 0;
  };
  EXPECT_EQ(next(false), 10'000U);
  EXPECT_EQ(next(true), 1'000'000U);
  EXPECT_EQ(next(false), 1000U);
  EXPECT_EQ(next(false), 0U) << "the GPU would be done with it long before a core";
  EXPECT_EQ(next(true), 20'000U);
  EXPECT_EQ(next(true), 0U);
}

TEST_F(GpuNode, IdleCoresHelpWithALongQueue) {
  for (const std::string engine : {"auto", "cuda"}) {
    const ScanPlan plan =
        plan_of("disks = [20000, 1e6]\nsweeps = 1e5\nreplicas = 20\nengine = '" + engine + "'");
    PointQueue queue(plan, options, hooks, {.cores = 64, .gpus = 1}, false);
    int helped = 0;
    while (const auto taken = queue.take({false, INFINITY})) {
      EXPECT_EQ(plan.points[taken->index].options.disks, 20'000U);
      EXPECT_TRUE(taken->placement.cell_width);
      ++helped;
    }
    EXPECT_EQ(helped, engine == "auto" ? 20 : 0);
  }
}

TEST_F(GpuNode, AScanUsesItsFreeGpuAndItsCoresTogether) {
  machine.gpus = {{.mode = cudaComputeModeExclusiveProcess, .in_use = true}, {}};
  std::string notes;
  hooks.note = [&](const std::string& line) { notes += line + "\n"; };
  const ScanOutcome outcome = scan(plan_of("disks = [100, 10001]\nsweeps = 0"), options, hooks);
  EXPECT_EQ(outcome.finished, 2U);
  EXPECT_THAT(notes, HasSubstr("and 1 GPU\n"));
  EXPECT_THAT(notes, HasSubstr("leaving out device 0: Emulator, sm_80 is in exclusive use"));
  EXPECT_THAT(notes, testing::ContainsRegex("N100_[^\n]* on cpu"));
  EXPECT_THAT(notes, testing::ContainsRegex("N10001_[^\n]* on cuda"));
}

TEST_F(GpuNode, AScanGivesUpOnALostGpu) {
  require_sound_gpu({.device = 0});
  machine.graphs_before_loss = 0;
  options.threads = 1;
  // It has the memory for two of the points.
  const ScanPlan plan = plan_of("disks = 10001\nsweeps = 1e3\nreplicas = 4");
  machine.gpus[0].free_bytes =
      (128 << 20) + 2 * place(plan.points[0], options.out, true, true).gpu_bytes;
  const ScanOutcome outcome = scan(plan, options);
  const auto lost = HasSubstr("uncorrectable ECC error");
  EXPECT_THAT(outcome.failures, ElementsAre(lost, lost));
  EXPECT_EQ(outcome.finished, 2U);
}

TEST_F(GpuNode, AnIllegalAddressMakesAScanSaveItsPointsAndStop) {
  require_sound_gpu({.device = 0});
  machine.graphs_before_loss = 0;
  machine.loss = cudaErrorIllegalAddress;
  options.threads = 2;
  options.ensemble = false;
  // The small points go to a core, and would never end. The GPU has the memory for one other.
  const ScanPlan plan = plan_of("disks = [100, 10001]\nsweeps = 1e12\nreplicas = 3");
  machine.gpus[0].free_bytes =
      (128 << 20) + place(plan.points[5], options.out, false, true).gpu_bytes;
  const ScanOutcome outcome = scan(plan, options);
  EXPECT_TRUE(outcome.halted);
  EXPECT_THAT(outcome.failures, ElementsAre(HasSubstr("can do no more in this process")));
  EXPECT_EQ(outcome.unfinished, 5U);
  const auto is_saved = [&](const ScanPoint& point) {
    return exists(options.out / point.name / "checkpoint.bin");
  };
  // The one on the GPU saved its start, and the one on the second core saved where it stopped.
  EXPECT_EQ(std::ranges::count_if(plan.points, is_saved), std::min(2, available_cores()));
}

TEST_F(GpuNode, AScanGivesUpOnAGpuThatFailsEveryPoint) {
  require_sound_gpu({.device = 0});
  machine.gpus[0].free_bytes = 1 << 20;
  const ScanOutcome outcome =
      scan(plan_of("disks = 30\nsweeps = 1\nreplicas = 5\nengine = 'cuda'"), options);
  EXPECT_THAT(outcome.failures, testing::Each(HasSubstr("1 MiB of memory free")));
  EXPECT_EQ(outcome.failures.size(), 3U);
  EXPECT_EQ(outcome.unfinished, 2U);
}

TEST_F(GpuNode, ALostDeviceLeavesAGoodCheckpoint) {
  hooks.should_stop = [] {
    if (!machine.graphs_before_loss) machine.graphs_before_loss = 8;
    return false;
  };
  testing::internal::CaptureStderr();
  EXPECT_THAT([&] { run(small_run(), hooks); },
              ThrowsMessage<std::runtime_error>(
                  testing::ContainsRegex("uncorrectable ECC error.*checkpoint at sweep [1-9]")));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "") << "one error is enough";
  expect_resumes_on_the_cpu(small_run());
}

TEST_F(GpuNode, RunningOutOfMemoryLeavesAGoodCheckpoint) {
  // The second time origin, at sweep 100, is larger than any gap in the pool.
  RunOptions longer = small_run();
  longer.disks = 8000;
  longer.packing_fraction = 0;
  longer.sweeps = 98;
  longer.engine.kind = EngineKind::cpu;
  run(longer);
  hooks.should_stop = [&] {
    machine.gpus[0].free_bytes = machine.bytes_allocated;
    return false;
  };
  longer.sweeps = 120;
  const ResumeOptions on_gpu{.sweeps = longer.sweeps, .engine = EngineKind::cuda};
  EXPECT_THAT([&] { resume(longer.out, on_gpu, hooks); },
              ThrowsMessage<std::runtime_error>(HasSubstr("more of GPU memory")));
  expect_resumes_on_the_cpu(longer);
}

TEST_F(GpuNode, ADefaultRunQueuesManyLegsAndSendsNoDisksBetweenCheckpoints) {
  struct Mark {
    std::size_t bytes;
    int waits;
  };
  for (const double tau : {10.0, 0.0}) {
    RunOptions plain = small_run();
    plain.persistence_time = tau;
    plain.disks = 300;
    plain.sweeps = 110;
    plain.engine.cell_width = 11;
    plain.checkpoint_every = 600;
    std::vector<Mark> before_each_leg;
    hooks.should_stop = [&] {
      before_each_leg.push_back({machine.bytes_downloaded, machine.host_waits});
      return false;
    };
    run(plain, hooks);
    EXPECT_GT(before_each_leg.size(), 20U);
    // It waits twice to learn how long a sweep takes.
    EXPECT_LE(before_each_leg.back().waits - before_each_leg.front().waits, 2);
    EXPECT_LT(before_each_leg.back().bytes - before_each_leg.front().bytes, 300 * sizeof(Position));
  }
}

}  // namespace
}  // namespace activedisks
