#include "activedisks/scan.hpp"

#include <gmock/gmock.h>

#include "run/folder_lock.hpp"
#include "tests/io/scratch_files.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

TEST(Scan, IsCompleteIfAnotherFinishesThePointThatItHeld) {
  const TemporaryFolder folder;
  const ScanPlan plan = read_scan(save(
      folder / "scan.toml", "disks = 50\nphi = [0.2, 0.3]\ntau = 0\nsweeps = 20\nengine = 'cpu'"));
  scan(plan, {.out = folder / "whole"});

  const std::filesystem::path held = plan.points.front().name;
  const FolderLock lock(folder / "out" / held, FolderLock::IfInUse::refuse);
  const auto finish_held = [&](std::size_t ended, std::size_t points) {
    if (ended == points)
      copy(folder / "whole" / held / "summary.json", folder / "out" / held / "summary.json");
  };
  const ScanOutcome outcome = scan(plan, {.out = folder / "out"}, {.points_ended = finish_held});
  EXPECT_EQ(outcome.finished, 1U);
  EXPECT_EQ(outcome.already_finished, 1U);
  EXPECT_EQ(outcome.unfinished, 0U);
  EXPECT_THAT(outcome.failures, testing::IsEmpty());
}

}  // namespace
}  // namespace activedisks
