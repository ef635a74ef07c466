#pragma once

#include <cmath>
#include <cstddef>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "activedisks/scan.hpp"
#include "model/stopwatch.hpp"
#include "scan/placement.hpp"
#include "scan/point.hpp"

namespace activedisks {

/// A place on a GPU, or idle cores, and the host memory that is free beside them.
struct Vacancy {
  bool gpu;
  double bytes;
  /// The disks of the points that are on that GPU, and the memory that they leave.
  double gpu_disks = 0;
  double gpu_bytes = INFINITY;
};

struct Assignment {
  /// In the plan.
  std::size_t index;
  /// Its share of all the cores, which is under one unless it is much of the work that is left.
  double cores;
  /// Infinite if there is no limit.
  double seconds;
  Placement placement;
};

/// The points that are waiting, and the account of those that have come back. One thread uses it.
///
/// GPUs take the points that suit them, many at a time, and cores the others, each longest first.
/// When the cores run out, they take the shortest of the points that wait for a GPU, if they would
/// be done before the GPUs.
class PointQueue {
 public:
  PointQueue(const ScanPlan& plan, const ScanOptions& options, const RunHooks& hooks,
             Capacity capacity, bool in_ensemble);

  /// Empty when none is left for this vacancy, or the scan must stop.
  std::optional<Assignment> take(Vacancy vacancy);
  void report(std::size_t index, const PointOutcome& outcome);
  /// For a rank that takes no more.
  void withdraw(Capacity capacity);

  bool empty() const { return open_.empty(); }
  /// How many of the cores the waiting points have work for.
  int useful_cores() const;

  /// True from the first time that the caller asks for a stop.
  bool stopping();
  /// Another scan of this folder may have finished some of the points that this one did not.
  ScanOutcome final_outcome() const;

 private:
  bool out_of_time() const;
  bool has_room_on_gpu(const Vacancy& vacancy, std::size_t index) const;
  bool a_core_can_help() const;

  const ScanPlan& plan_;
  const ScanOptions& options_;
  const RunHooks& hooks_;
  Capacity capacity_;
  Stopwatch clock_;
  std::deque<std::size_t> for_gpus_;
  std::deque<std::size_t> for_cores_;
  /// Neither finished nor failed, as far as this scan knows.
  std::set<std::size_t> open_;
  std::map<std::size_t, Placement> placements_;
  std::size_t total_ = 0;
  std::size_t reported_ = 0;
  /// Of the cores' own points that are waiting or running.
  double core_trials_left_ = 0;
  /// An estimate, for the GPUs' points that are waiting.
  double gpu_seconds_left_ = 0;
  /// Of the GPUs' points that are waiting or running.
  double gpu_disks_left_ = 0;
  bool stopping_ = false;
  ScanOutcome outcome_;
};

/// The indices of this shard's points, longest first.
std::vector<std::size_t> shard_of(const ScanPlan& plan, const ScanOptions& options);

}  // namespace activedisks
