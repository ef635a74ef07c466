// Seeded walks, saved in the ways that other programs save them, must read back as they were.

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "activedisks/motion.hpp"
#include "tests/io/sample_frames.hpp"

namespace activedisks {
namespace {

struct Sighting {
  std::uint64_t step;
  std::int64_t id;
  Vec2 position;
};
using Sightings = std::vector<Sighting>;

class SavedWalks : public testing::TestWithParam<int> {
 protected:
  SavedWalks() {
    const int disks = 2 + pick(12);
    const int frames = 3 + pick(8);
    std::vector<Vec2> positions(disks);
    for (Vec2& r : positions) r = box.times(Vec2{uniform(), uniform()});
    for (std::uint64_t step = 0; step < frames * stride; step += stride) {
      for (int disk = 0; disk < disks; ++disk) {
        walks.push_back({step, 7 * disk - 20, positions[disk]});
        positions[disk] += 0.3 * box.times(Vec2{uniform() - 0.5, uniform() - 0.5});
      }
    }
  }

  int pick(int count) { return static_cast<int>(random() % count); }
  double uniform() { return static_cast<double>(random() >> 11) * 0x1p-53; }

  /// Wrapped, and with the rows shuffled.
  std::string dump_of(std::uint64_t step) {
    Sightings rows = walks;
    std::erase_if(rows, [&](const Sighting& row) { return row.step != step; });
    std::shuffle(rows.begin(), rows.end(), random);
    std::string text = fmt::format(
        "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS pp pp pp\n0 {}\n0 {}\n-1 "
        "1\nITEM: ATOMS id x y\n",
        step, rows.size(), box.x, box.y);
    for (const Sighting& row : rows) {
      const Vec2 r = wrap(row.position, box);
      text += fmt::format("{} {} {}\n", row.id, r.x, r.y);
    }
    return text;
  }

  void expect_the_walks(FrameReader& reader) const {
    std::size_t row = 0;
    while (const auto frame = reader.next()) {
      EXPECT_TRUE(frame->unwrapped);
      for (std::size_t disk = 0; disk < frame->positions.size(); ++disk) {
        ASSERT_LT(row, walks.size());
        const Sighting& due = walks[row++];
        const Vec2 miss = frame->positions[disk] - due.position;
        EXPECT_TRUE(frame->time == due.step && frame->ids[disk] == due.id &&
                    dot(miss, miss) < 1e-20)
            << row;
      }
    }
    EXPECT_EQ(row, walks.size());
  }

  std::mt19937_64 random{static_cast<std::uint64_t>(GetParam())};
  Box box{10 + 40 * uniform(), 10 + 40 * uniform()};
  std::uint64_t stride = 1 + random() % 1000;
  Sightings walks;
  TemporaryFolder folder;
};

TEST_P(SavedWalks, InAWrappedDumpWithRestarts) {
  std::string text;
  for (std::uint64_t step = 0; step <= walks.back().step; step += stride) {
    text += dump_of(step);
    if (step > stride && pick(3) == 0) step -= (1 + pick(2)) * stride;
  }
  expect_the_walks(*read_frames(save(folder / "dump", text)));
}

TEST_P(SavedWalks, InASeriesWhoseNamesMislead) {
  for (std::uint64_t step = 0; step <= walks.back().step; step += stride) {
    save(folder / fmt::format("part{}.txt", random()), dump_of(step));
  }
  expect_the_walks(*read_frames(folder / ""));
}

TEST_P(SavedWalks, InATrackingTableWithGapsInAnyOrder) {
  std::erase_if(walks, [&](const Sighting& row) { return row.id > -10 && pick(3) == 0; });
  Sightings rows = walks;
  if (pick(2) == 0) std::ranges::stable_sort(rows, {}, &Sighting::id);
  if (pick(2) == 0) std::shuffle(rows.begin(), rows.end(), random);
  std::string text = "y,x,ecc,frame,particle\n";
  for (const auto& [step, id, r] : rows)
    text += fmt::format("{},{},0.1,{},{}\n", r.y, r.x, step, id);
  const auto file = save(folder / "linked.csv", text);
  expect_the_walks(*read_frames(file, {.box = box.x}));

  // The MSD at the shortest lag, pair by pair.
  std::map<std::pair<std::uint64_t, std::int64_t>, Vec2> seen;
  double sum = 0;
  double pairs = 0;
  for (const auto& [step, id, r] : walks) {
    seen[{step, id}] = r;
    const auto before = seen.find({step - stride, id});
    if (before == seen.end()) continue;
    sum += dot(r - before->second, r - before->second);
    ++pairs;
  }
  TrajectoryMotion motion({});
  for (const auto reader = read_frames(file); const auto frame = reader->next();) {
    std::vector<std::uint64_t> labels;
    for (const std::int64_t id : frame->ids) labels.push_back(id + 20);
    motion.add(frame->time, frame->positions, labels);
  }
  Report report;
  motion.write_to(report);
  EXPECT_NEAR(report.tables["msd"].rows.at(0)[1], sum / pairs, 1e-9);
}

INSTANTIATE_TEST_SUITE_P(Seeds, SavedWalks, testing::Range(0, 12));

}  // namespace
}  // namespace activedisks
