#include "scan/queue.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engines/machine.hpp"
#include "scan/table.hpp"

namespace activedisks {
namespace {

/// An estimate: more would not make a GPU faster, but only put off the first results.
constexpr double most_disks_on_a_gpu = 4.2e6;

double disks_of(const ScanPoint& point) { return static_cast<double>(*point.options.disks); }

// Rough estimates. They decide only who runs a point, which changes no result.

/// Its share of the time of a GPU that is full, as it is while points wait for it.
double seconds_on_gpu(const ScanPoint& point) { return point.trials() / 5e9; }

/// At the GPU's W, which is too narrow for a core to be at its best.
double seconds_on_core(const ScanPoint& point) { return point.trials() / 1e7; }

}  // namespace

std::vector<std::size_t> shard_of(const ScanPlan& plan, const ScanOptions& options) {
  std::vector<std::size_t> order(plan.points.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::size_t i) { return plan.points[i].trials(); });
  std::vector<std::size_t> mine;
  for (std::size_t k = options.shard; k < order.size(); k += options.shards)
    mine.push_back(order[k]);
  return mine;
}

PointQueue::PointQueue(const ScanPlan& plan, const ScanOptions& options, const RunHooks& hooks,
                       Capacity capacity, bool in_ensemble)
    : plan_(plan), options_(options), hooks_(hooks), capacity_(capacity) {
  for (const std::size_t index : shard_of(plan, options)) {
    const ScanPoint& point = plan.points[index];
    if (is_finished(point, options.out)) {
      ++outcome_.already_finished;
      continue;
    }
    open_.insert(index);
    placements_[index] = place(point, options.out, in_ensemble, capacity.gpus > 0);
    if (placements_[index].suits_gpu) {
      for_gpus_.push_back(index);
      gpu_disks_left_ += disks_of(point);
      gpu_seconds_left_ += seconds_on_gpu(point);
    } else {
      for_cores_.push_back(index);
      core_trials_left_ += point.trials();
    }
  }
  total_ = open_.size();
}

int PointQueue::useful_cores() const {
  if (!for_gpus_.empty()) return capacity_.cores;
  int cores = 0;
  for (const std::size_t index : for_cores_) {
    const int threads = std::max(1, useful_threads(*plan_.points[index].options.disks));
    cores = std::min(capacity_.cores, cores + threads);
  }
  return cores;
}

bool PointQueue::stopping() {
  return stopping_ = stopping_ || (hooks_.should_stop && hooks_.should_stop());
}

/// A point that began in the last moments could not stop in time.
bool PointQueue::out_of_time() const {
  return options_.max_time && for_gpus_.size() + for_cores_.size() < total_ &&
         clock_.seconds() > *options_.max_time - std::min(5.0, *options_.max_time / 4);
}

bool PointQueue::a_core_can_help() const {
  if (for_gpus_.empty()) return false;
  const ScanPoint& shortest = plan_.points[for_gpus_.back()];
  return shortest.options.engine.kind != EngineKind::cuda &&
         seconds_on_core(shortest) * capacity_.gpus <= gpu_seconds_left_;
}

bool PointQueue::has_room_on_gpu(const Vacancy& vacancy, std::size_t index) const {
  if (vacancy.gpu_disks == 0) return true;
  const bool has_its_share = vacancy.gpu_disks * capacity_.gpus >= gpu_disks_left_;
  return !has_its_share &&
         vacancy.gpu_disks + disks_of(plan_.points[index]) <= most_disks_on_a_gpu &&
         static_cast<double>(placements_.at(index).gpu_bytes) <= vacancy.gpu_bytes;
}

std::optional<Assignment> PointQueue::take(Vacancy vacancy) {
  if (stopping() || out_of_time()) return std::nullopt;
  const bool helps = !vacancy.gpu && for_cores_.empty() && a_core_can_help();
  const bool for_gpu = vacancy.gpu || helps;
  std::deque<std::size_t>& waiting = for_gpu ? for_gpus_ : for_cores_;
  if (waiting.empty()) return std::nullopt;
  const std::size_t index = helps ? waiting.back() : waiting.front();
  const ScanPoint& point = plan_.points[index];
  if (memory_of(point) > vacancy.bytes || !has_room_on_gpu(vacancy, index)) return std::nullopt;

  helps ? waiting.pop_back() : waiting.pop_front();
  if (for_gpu) gpu_seconds_left_ -= seconds_on_gpu(point);
  const double share = for_gpu ? 0 : point.trials() / std::max(core_trials_left_, 1.0);
  return Assignment{
      .index = index,
      .cores = capacity_.cores * share,
      .seconds = std::max(1e-3, options_.max_time.value_or(INFINITY) - clock_.seconds()),
      .placement = placements_.at(index)};
}

ScanOutcome PointQueue::final_outcome() const {
  ScanOutcome outcome = outcome_;
  for (const std::size_t index : open_)
    ++(is_finished(plan_.points[index], options_.out) ? outcome.already_finished
                                                      : outcome.unfinished);
  return outcome;
}

void PointQueue::withdraw(Capacity capacity) {
  capacity_.cores -= capacity.cores;
  capacity_.gpus -= capacity.gpus;
}

void PointQueue::report(std::size_t index, const PointOutcome& outcome) {
  using Fate = PointOutcome::Fate;
  const ScanPoint& point = plan_.points[index];
  if (placements_.at(index).suits_gpu) {
    gpu_disks_left_ -= disks_of(point);
  } else {
    core_trials_left_ -= point.trials();
  }
  if (outcome.lost_gpu) withdraw({.gpus = 1});
  outcome_.halted = outcome_.halted || outcome.halts;
  if (outcome.fate != Fate::unfinished) open_.erase(index);
  if (outcome.fate == Fate::finished) ++outcome_.finished;
  if (outcome.fate == Fate::failed) outcome_.failures.push_back(point.name + ": " + outcome.remark);
  ++reported_;
  if (hooks_.points_ended) hooks_.points_ended(reported_, total_);
  if (!hooks_.note) return;
  hooks_.note(fmt::format("[{}/{}] {}: {}{}", reported_, total_, point.name,
                          outcome.fate == Fate::failed ? "FAILED: " : "", outcome.remark));
}

}  // namespace activedisks
