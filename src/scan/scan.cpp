#include "activedisks/scan.hpp"

#include <fmt/format.h>

#include "engines/machine.hpp"
#include "run/folder.hpp"
#include "run/launcher.hpp"
#include "run/prepare.hpp"
#include "scan/idleness.hpp"
#include "scan/table.hpp"
#include "scan/workers.hpp"

namespace activedisks {
namespace {

void check_scan(const ScanOptions& options) {
  if (options.shard >= options.shards) {
    throw InputError(fmt::format("there is no shard {} of {}", options.shard, options.shards));
  }
  if (!(options.max_time.value_or(1) > 0)) {
    throw InputError(fmt::format("--max-time must be above 0, not {}", *options.max_time));
  }
  use_threads(options.threads, {});

  if (exists(options.out / file_names::summary) || has_checkpoint(options.out)) {
    throw InputError(
        fmt::format("{} holds a single run; choose another --out", options.out.string()));
  }
}

void lead(Workers& workers, PointQueue& queue, Workshop& workshop) {
  for (;;) {
    if (queue.stopping()) workshop.stop();
    const bool has_followers = workers.serve(queue);
    workshop.fill([&](Vacancy vacancy) { return queue.take(vacancy); });
    if (workshop.idle() && !has_followers) return;
    workshop.collect(std::chrono::milliseconds(has_followers ? 2 : 50),
                     [&](std::size_t index, const auto& outcome) { queue.report(index, outcome); });
  }
}

}  // namespace

ScanOutcome scan(const ScanPlan& asked, const ScanOptions& options, const RunHooks& hooks) {
  const ScanPlan plan = asked.for_folder(options.out);
  const std::unique_ptr<Workers> workers = join_workers();
  check_scan(options);
  const auto [processes, own] = workers->gather(look_around(may_use_gpus(plan, options)));
  Resources resources = share_of(processes, own);
  const int share = resources.cores;
  resources.cores = options.threads ? use_threads(options.threads, hooks.note)
                                    : std::min(share, default_threads());
  open_gpus(resources, plan.points.empty() || plan.points.front().options.engine.graphs,
            hooks.note);
  // Without MPI, the launcher's other copies on this machine have shares that are not counted here.
  const int groups = std::max<int>(1, copies_on_this_machine() / std::ssize(processes));
  const Capacity capacity = workers->sum({.cores = resources.cores,
                                          .gpus = static_cast<int>(resources.gpus.size()),
                                          .cores_held = own == 0 ? cores_held() / groups : 0});
  require_gpus(plan, capacity);
  // This also shows that it is writable.
  std::optional<FolderLock> lock(std::in_place, options.out, FolderLock::IfInUse::wait);
  const bool guarded = lock->keeps_out_other_launches();
  const bool in_ensemble = workers->is_leader() && settle_ensemble(plan, options, capacity);
  lock.reset();

  Workshop workshop(plan, options, resources);
  if (!workers->is_leader()) {
    workers->follow(workshop, hooks);
    return {.is_leader = false};
  }
  PointQueue queue(plan, options, hooks, capacity, in_ensemble);
  if (hooks.note) report_use(capacity, share, in_ensemble, options, queue, hooks.note);
  if (hooks.note && !queue.empty()) suggest_event_engine(plan, hooks.note);
  if (hooks.note && !guarded) {
    hooks.note(fmt::format(
        "warning: {} is on a file system without locks, so start no other job there but with "
        "another --shard, and afterwards run the scan once more for its full table",
        options.out.string()));
  }
  if (hooks.note && plan.earlier_points.size() < asked.earlier_points.size()) {
    hooks.note(
        "warning: this folder's dense mixtures began from the random start, which may be jammed. "
        "They go on so; set init = \"compress\" to run them again from a better one");
  }
  lead(*workers, queue, workshop);
  ScanOutcome outcome = queue.final_outcome();
  outcome.warnings = write_scan_table(plan, options.out);
  return outcome;
}

}  // namespace activedisks
