#include "activedisks/scan.hpp"

#include <fmt/format.h>
#include <omp.h>

#include "engines/machine.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"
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

ScanOutcome lead(Workers& workers, PointQueue& queue, Workshop& workshop) {
  for (;;) {
    if (queue.stopping()) workshop.stop();
    const bool has_followers = workers.serve(queue);
    workshop.fill([&](Vacancy vacancy) { return queue.take(vacancy); });
    if (workshop.idle() && !has_followers) return queue.outcome();
    workshop.collect(std::chrono::milliseconds(has_followers ? 2 : 50),
                     [&](std::size_t index, const auto& outcome) { queue.report(index, outcome); });
  }
}

}  // namespace

ScanOutcome scan(const ScanPlan& plan, const ScanOptions& options, const RunHooks& hooks) {
  check_scan(options);
  const std::unique_ptr<Workers> workers = join_workers();
  const auto [processes, own] = workers->gather(look_around(plan));
  Resources resources = share_of(processes, own);
  resources.cores = options.threads ? use_threads(options.threads, hooks.note)
                                    : std::min(resources.cores, default_threads());
  open_gpus(resources, hooks.note);
  const Capacity capacity =
      workers->sum({resources.cores, static_cast<int>(resources.gpus.size())});
  require_gpus(plan, capacity);
  static_cast<void>(ResultFolder(options.out, ResultFolder::IfInUse::wait));  // It is writable.
  if (omp_get_proc_bind() != omp_proc_bind_false && hooks.note && workers->is_leader()) {
    hooks.note(
        "warning: OMP_PROC_BIND or OMP_PLACES pins every point to one core; unset them for a scan");
  }

  Workshop workshop(plan, options, resources);
  if (!workers->is_leader()) {
    workers->follow(workshop, hooks);
    return {.is_leader = false};
  }
  PointQueue queue(plan, options, hooks, capacity);
  ScanOutcome outcome = lead(*workers, queue, workshop);
  write_scan_table(plan, options.out);
  return outcome;
}

}  // namespace activedisks
