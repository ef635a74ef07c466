#include "scan/workshop.hpp"

#include <algorithm>
#include <cmath>

#include "activedisks/structure.hpp"
#include "engines/machine.hpp"
#include "kernels/cuda/gpu.hpp"
#include "settings/complete.hpp"
#include "settings/selection.hpp"

namespace activedisks {
namespace {

bool sends_snapshots_to_host(const RunOptions& options) {
  const Selection selection = select_measurements(options);
  return options.trajectory_every > 0 || selection.needs(Need::displacements_and_neighbours) ||
         !selection.structure_needs_only({Need::census, Need::contact_sums});
}

}  // namespace

Workshop::Workshop(const ScanPlan& plan, const ScanOptions& options, const Resources& resources)
    : plan_(plan), options_(options), all_(resources), free_(resources) {}

void Workshop::fill(const Take& take) {
  if (stop_) return;
  // A GPU's point mostly sleeps on the host, so it need not wait for a core.
  for (const bool on_gpu : {true, false}) {
    while (on_gpu ? !free_.gpus.empty() : free_.cores > 0) {
      const std::optional<Assignment> next = take({on_gpu, idle() ? INFINITY : free_.bytes});
      if (!next) break;
      start(*next, on_gpu);
    }
  }
}

int Workshop::threads_wanted(const Assignment& assignment, bool on_gpu) const {
  const ScanPoint& point = plan_.points[assignment.index];
  if (on_gpu) {
    // Then it falls back on the CPU.
    if (!fits_gpu(point, free_.gpus.back())) return all_.cores / std::ssize(all_.gpus);
    return sends_snapshots_to_host(point.options) ? all_.cores / (std::ssize(all_.gpus) + 1) : 1;
  }
  const double cores = std::max(assignment.cores, all_.cores * memory_of(point) / all_.bytes);
  return std::min(static_cast<int>(cores), useful_threads(*point.options.disks));
}

void Workshop::start(const Assignment& assignment, bool on_gpu) {
  const ScanPoint& point = plan_.points[assignment.index];
  Allowance allowance{
      .threads = std::max(1, std::min(threads_wanted(assignment, on_gpu), free_.cores)),
      .gpu_cells = assignment.gpu_cells};
  if (std::isfinite(assignment.seconds)) allowance.seconds = assignment.seconds;
  if (on_gpu) allowance.device = free_.gpus.back(), free_.gpus.pop_back();
  free_.cores -= allowance.threads;
  free_.bytes -= memory_of(point);

  Job& job = running_.emplace_back(Job{assignment.index, allowance});
  job.outcome = std::async(std::launch::async, [this, &job, &point] {
    PointOutcome outcome =
        run_point(point, options_.out, job.allowance, [this] { return stop_.load(); });
    const std::scoped_lock lock(mutex_);
    job.done = true;
    finished_.notify_one();
    return outcome;
  });
}

/// A GPU that fails every point at once would otherwise use up the queue.
bool Workshop::take_back(int gpu, const PointOutcome& outcome) {
  int& failures = failures_in_a_row_[gpu];
  failures = outcome.fate == PointOutcome::Fate::failed ? failures + 1 : 0;
  if (failures == 3 || (failures > 0 && gpu::open_device(gpu, 0).devices.empty())) return false;
  free_.gpus.push_back(gpu);
  return true;
}

bool Workshop::collect(std::chrono::milliseconds patience, const Report& report) {
  std::unique_lock lock(mutex_);
  finished_.wait_for(lock, patience, [&] { return std::ranges::any_of(running_, &Job::done); });
  const auto retire = [&](Job& job) {
    if (!job.done) return false;
    free_.cores += job.allowance.threads;
    free_.bytes += memory_of(plan_.points[job.index]);
    PointOutcome outcome = job.outcome.get();
    if (outcome.halts) stop();
    if (job.allowance.device)
      outcome.lost_gpu = outcome.halts || !take_back(*job.allowance.device, outcome);
    report(job.index, outcome);
    return true;
  };
  return running_.remove_if(retire) > 0;
}

}  // namespace activedisks
