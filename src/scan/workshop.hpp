#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <list>
#include <map>
#include <mutex>

#include "scan/point.hpp"
#include "scan/queue.hpp"

namespace activedisks {

/// Runs points side by side, on the GPUs and the cores of one process.
class Workshop {
 public:
  using Take = std::function<std::optional<Assignment>(Vacancy)>;
  using Report = std::function<void(std::size_t index, const PointOutcome&)>;

  Workshop(const ScanPlan& plan, const ScanOptions& options, const Resources& resources);
  /// If a hook has thrown, the points still running must not be waited out.
  ~Workshop() { stop(); }

  /// Starts points for as long as there is room and `take` has one.
  void fill(const Take& take);
  /// Waits for a point to end, or for that long. Returns whether any did.
  bool collect(std::chrono::milliseconds patience, const Report& report);
  bool idle() const { return running_.empty(); }
  /// Makes every point write a checkpoint and return, and starts no more.
  void stop() { stop_ = true; }

 private:
  struct Job {
    std::size_t index;
    Allowance allowance;
    /// Guarded by the mutex.
    bool done = false;
    std::future<PointOutcome> outcome;
  };

  void start(const Assignment& assignment, bool on_gpu);
  int threads_wanted(const Assignment& assignment, bool on_gpu) const;
  bool take_back(int gpu, const PointOutcome& outcome);

  const ScanPlan& plan_;
  const ScanOptions& options_;
  Resources all_;
  Resources free_;
  /// By GPU.
  std::map<int, int> failures_in_a_row_;
  std::atomic<bool> stop_{false};
  std::mutex mutex_;
  std::condition_variable finished_;
  /// Last, so that its threads are joined before what they use is destroyed.
  std::list<Job> running_;
};

}  // namespace activedisks
