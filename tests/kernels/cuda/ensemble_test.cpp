// Systems that share a GPU against each alone on the CPU. These tests are built twice, as those of
// the engine are.

#include <gmock/gmock.h>

#include <fstream>
#include <list>
#include <nlohmann/json.hpp>
#include <random>
#include <sstream>

#include "activedisks/clusters.hpp"
#include "activedisks/scan.hpp"
#include "tests/kernels/cuda/needs_gpu.hpp"
#include "tests/support/random_systems.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

/// One system on both engines.
class Twins {
 public:
  explicit Twins(const RandomSystem& system)
      : name_(system.describe()),
        device_(
            make_engine(system.state, {.kind = EngineKind::cuda, .cell_width = system.cell_width})),
        host_(make_engine(system.state,
                          {.kind = EngineKind::cpu, .cell_width = system.cell_width})) {}

  bool is_idle() const { return legs_.empty(); }

  void submit(const Leg& leg) {
    if (!device_->has_room_for(leg)) return;
    device_->submit(leg);
    legs_.push_back(leg);
  }

  void collect() {
    SCOPED_TRACE(name_);
    const Leg leg = legs_.front();
    legs_.pop_front();
    const Sample found = device_->collect();
    host_->submit({leg.sweeps, leg.stride, leg.with_phases});
    const Sample expected = host_->collect();
    EXPECT_EQ(found.counters, expected.counters);
    EXPECT_EQ(found.positions, expected.positions);
    EXPECT_EQ(found.phases, expected.phases);
    if (!leg.contact_distance) return;
    EXPECT_EQ(found.census,
              census_of(find_clusters(to_snapshot(host_->state()), *leg.contact_distance - 1)));
  }

 private:
  std::string name_;
  std::unique_ptr<Engine> device_;
  std::unique_ptr<Engine> host_;
  std::deque<Leg> legs_;
};

class GpuEnsemble : public NeedsGpu {
 protected:
  /// Runs the scan on both, and compares the table and all that each point has measured.
  void expect_scan_as_on_the_cpu(const std::string& lines) {
    ScanPlan plan;
    for (const std::string engine : {"cuda", "cpu"}) {
      std::ofstream(folder / "scan.toml")
          << lines << "\npicture = false\nengine = '" << engine << "'";
      plan = read_scan(folder / "scan.toml");
      ASSERT_EQ(scan(plan, {.out = folder / engine, .ensemble = true}).finished,
                plan.points.size());
    }
    for (const auto& file : std::filesystem::recursive_directory_iterator(folder / "cpu")) {
      if (file.path().extension() != ".csv") continue;
      EXPECT_EQ(text_of(folder / "cuda" / relative(file.path(), folder / "cpu")), text_of(file))
          << file;
    }
    for (const ScanPoint& point : plan.points) expect_same_summary(point.name);
  }

  void expect_same_summary(const std::string& point) {
    const auto gpu = nlohmann::json::parse(text_of(folder / "cuda" / point / "summary.json"));
    const auto cpu = nlohmann::json::parse(text_of(folder / "cpu" / point / "summary.json"));
    EXPECT_EQ(gpu.at("engine").at("name"), "cuda");
    for (const char* key : {"state_hash", "sweep", "warmup_sweeps", "results", "warnings"})
      EXPECT_EQ(gpu.at(key), cpu.at(key)) << point << " " << key;
    last_sweeps.insert(gpu.at("sweep").get<std::uint64_t>());
  }

  static std::string text_of(const std::filesystem::path& file) {
    std::ostringstream text;
    EXPECT_TRUE(text << std::ifstream(file).rdbuf()) << file;
    return text.str();
  }

  TemporaryFolder folder;
  std::set<std::uint64_t> last_sweeps;
};

TEST_F(GpuEnsemble, SystemsOfEveryKindComeAndGoWithTheCpusBits) {
  std::mt19937 random(1);
  std::list<Twins> systems;
  std::size_t collected = 0;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    systems.emplace_back(seed % 3 == 0 ? driven_system(seed, 100) : random_system(seed, 150));
    // Some go with legs under way, and later ones get their memory.
    if (systems.size() > 7) systems.pop_front();
    for (Twins& twins : systems) {
      for (auto legs = random() % 3; legs > 0; --legs) {
        Leg leg{.sweeps = random() % 4,
                .stride = (1U << random() % 4) / 2,
                .with_phases = random() % 2 == 0};
        if (random() % 3 == 0) leg.contact_distance = 1.25;
        twins.submit(leg);
      }
    }
    for (Twins& twins : systems) {
      for (; !twins.is_idle() && random() % 3 != 0; ++collected) twins.collect();
    }
  }
  EXPECT_GT(collected, 80U);
}

TEST_F(GpuEnsemble, AScanOfThePlaneGivesTheCpusTable) {
  expect_scan_as_on_the_cpu(
      "disks = 60\nphi = [0, 0.12, 0.5]\ntau = [0, 5, 100]\nwarmup = '7 + 0.3 tau'\n"
      "sweeps = '60 + 0.5 tau'\nsample_every = 20");
  EXPECT_EQ(last_sweeps.size(), 3U);
}

TEST_F(GpuEnsemble, PointsDecideTheirLengthsAsOnTheCpu) {
  expect_scan_as_on_the_cpu(
      "disks = 16\nphi = 0.2\ntau = [1, 2, 20]\nsample_every = 10\nsweeps = 50\n"
      "precision = 0.1\nmax_warmup = 1500\nmeasure = 'clusters'");
  EXPECT_GT(last_sweeps.size(), 1U);
}

}  // namespace
}  // namespace activedisks
