#include "tests/kernels/cuda/interpreter/stand_ins.hpp"

#include <atomic>
#include <ctime>
#include <span>

#include "kernels/cuda/tasks.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"
#include "tests/kernels/cuda/interpreter/launches.hpp"

namespace interpreter {
namespace {

using namespace activedisks;
using namespace activedisks::gpu;

std::atomic<double> seconds_standing_in = 0;
std::atomic<std::uint64_t> trials_stood_in = 0;

double seconds_on(clockid_t clock) {
  timespec time{};
  clock_gettime(clock, &time);
  return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
}

/// Each of these returns the blocks that would have had work. `turn` is a sweep's second argument.
std::uint32_t make_transfer(const Transfer& task, std::uint32_t /*turn*/) {
  const std::size_t bytes = task.words * sizeof(std::uint32_t);
  !task.from.is_null() ? std::memcpy(task.to, task.from, bytes) : std::memset(task.to, 0, bytes);
  return task.blocks();
}

std::uint32_t take_turn(const BoardView& view, std::uint32_t turn) {
  std::uint64_t& sweep = view.clocks->dice.sweep;
  if (sweep == view.end) return 0;
  if (turn + 1 == turns) {
    ++sweep;
    trials_stood_in += view.disks;
    view.totals->counters += {.trials = view.disks, .accepted = view.disks / 4};
  }
  return view.blocks();
}

std::uint32_t compare(const gpu::Comparison& task, std::uint32_t /*turn*/) {
  for (std::uint64_t group = 0; group < task.groups.count(); ++group) {
    const auto tracers = static_cast<double>(task.groups.size(group));
    task.sums[group] = {tracers, 2 * tracers, {1, -1}};
  }
  return task.blocks();
}

/// One cluster of each size that is counted, and single disks.
std::uint32_t take_census(const FrameView& frame, std::uint32_t /*turn*/) {
  std::uint32_t singles = frame.disks;
  for (std::uint32_t size = 2; size <= frame.census_words.largest_counted; singles -= size++)
    frame.census[CensusWords::count_of(size)] = 1;
  frame.census[CensusWords::count_of(1)] = singles;
  return frame.blocks();
}

template <class Task>
StandIn for_each_task(std::uint32_t (*perform)(const Task&, std::uint32_t)) {
  return [perform](const std::uint8_t* bytes) {
    const double start = seconds_on(CLOCK_THREAD_CPUTIME_ID);
    struct {
      Batch<Task> batch;
      std::uint32_t turn;
    } arguments{};
    std::memcpy(&arguments, bytes, sizeof arguments);
    const Batch<Task> batch = arguments.batch;
    std::uint32_t working = 0;
    for (std::uint32_t k = 0; k < batch.length && batch.firsts[k] < batch.blocks; ++k)
      working += perform(batch.tasks[k], arguments.turn);
    seconds_standing_in += seconds_on(CLOCK_THREAD_CPUTIME_ID) - start;
    return working;
  };
}

}  // namespace

void begin_rehearsal() {
  emulator::machine.skips_work = true;
  stand_in("transfer_words", for_each_task(make_transfer));
  stand_in("sweep_colour", for_each_task(take_turn));
  stand_in("sum_displacements", for_each_task(compare));
  stand_in("count_clusters", for_each_task(take_census));
}

std::uint64_t rehearsed_trials() { return trials_stood_in; }

double host_seconds() { return seconds_on(CLOCK_PROCESS_CPUTIME_ID) - seconds_standing_in; }

}  // namespace interpreter
