#include "scan/workshop.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "activedisks/structure.hpp"
#include "engines/machine.hpp"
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

double seconds_in_a_crowd(double allowed, int points, int cores) {
  if (points <= cores) return INFINITY;
  constexpr double seconds_to_stop_one = 0.1;
  return std::max(allowed - seconds_to_stop_one * (points - cores) / cores, allowed / 2);
}

Workshop::Workshop(const ScanPlan& plan, const ScanOptions& options, const Resources& resources)
    : plan_(plan), options_(options), all_(resources) {
  if (all_.gpus.empty()) return;
  const int each = std::max<int>(1, make_room_for_points() / std::ssize(all_.gpus));
  for (const int number : all_.gpus) gpus_.emplace_back(number, each);
}

int Workshop::free_cores() const {
  int cores = all_.cores - cores_in_use_;
  for (const GpuLoad& gpu : gpus_) cores -= gpu.cores();
  return cores;
}

void Workshop::fill(const Take& take) {
  if (stop_ || is_winding_down_) return;
  const auto offer = [&](Vacancy vacancy, GpuLoad* gpu) {
    const std::optional<Assignment> next = take(vacancy);
    if (next) start(*next, gpu);
    return next.has_value();
  };
  // The GPUs take turns. Their points mostly sleep on the host, and so need not wait for a core.
  for (bool taken = true; std::exchange(taken, false);) {
    for (GpuLoad& gpu : gpus_) taken |= gpu.takes_more() && offer(gpu.vacancy(free_bytes()), &gpu);
  }
  while (free_cores() > 0 && offer({.gpu = false, .bytes = free_bytes()}, nullptr)) {
  }
}

bool Workshop::must_stop(const Job& job) const {
  return stop_ ||
         job.clock.seconds() > seconds_in_a_crowd(job.assignment.seconds, points_, all_.cores);
}

int Workshop::threads_wanted(const Job& job) const {
  const ScanPoint& point = plan_.points[job.assignment.index];
  if (job.gpu != nullptr) {
    // Then it falls back on the CPU.
    if (!job.fits) return all_.cores / std::ssize(all_.gpus);
    return sends_snapshots_to_host(point.options) ? all_.cores / (std::ssize(all_.gpus) + 1) : 1;
  }
  const double cores = std::max(job.assignment.cores, all_.cores * memory_of(point) / all_.bytes);
  return std::min(static_cast<int>(cores), useful_threads(*point.options.disks));
}

void Workshop::start(const Assignment& assignment, GpuLoad* gpu) {
  const ScanPoint& point = plan_.points[assignment.index];
  Job& job =
      running_.emplace_back(Job{assignment, {.cell_width = assignment.placement.cell_width}, gpu});
  Allowance& allowance = job.allowance;
  if (std::isfinite(assignment.seconds)) allowance.seconds = assignment.seconds;
  if (gpu != nullptr) {
    allowance.device = gpu->number();
    job.fits = !gpu->empty() || fits_gpu(point, allowance);
  }
  const int cores = free_cores() + (gpu != nullptr ? gpu->cores() : 0);
  allowance.threads = std::max(1, std::min(threads_wanted(job), cores));
  if (gpu != nullptr) {
    allowance.threads = gpu->add(assignment, *point.options.disks, allowance.threads);
  } else {
    cores_in_use_ += allowance.threads;
  }
  bytes_in_use_ += memory_of(point);
  ++points_;

  try {
    job.outcome = std::async(std::launch::async, [this, &job, &point] {
      PointOutcome outcome =
          run_point(point, options_.out, job.allowance, [&] { return must_stop(job); });
      const std::scoped_lock lock(mutex_);
      job.done = true;
      finished_.notify_one();
      return outcome;
    });
  } catch (const std::system_error& error) {
    throw std::runtime_error(fmt::format(
        "cannot start a thread for each of {} points: {}. They have been saved; to go on with "
        "fewer at a time, lower `ulimit -n` to twice that number",
        running_.size(), error.code().message()));
  }
}

PointOutcome Workshop::retire(Job& job) {
  const ScanPoint& point = plan_.points[job.assignment.index];
  bytes_in_use_ -= memory_of(point);
  --points_;
  PointOutcome outcome = job.outcome.get();
  if (outcome.halts) stop();
  if (outcome.was_cut_short) is_winding_down_ = true;
  if (job.gpu == nullptr) {
    cores_in_use_ -= job.allowance.threads;
  } else {
    const bool was_refused = !job.fits && outcome.fate == PointOutcome::Fate::failed;
    outcome.lost_gpu =
        job.gpu->remove(job.assignment, *point.options.disks, outcome.blames_gpu || was_refused);
  }
  return outcome;
}

bool Workshop::collect(std::chrono::milliseconds patience, const Report& report) {
  std::unique_lock lock(mutex_);
  finished_.wait_for(lock, patience, [&] { return std::ranges::any_of(running_, &Job::done); });
  return running_.remove_if([&](Job& job) {
    if (job.done) report(job.assignment.index, retire(job));
    return job.done;
  }) > 0;
}

}  // namespace activedisks
