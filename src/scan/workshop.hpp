#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <future>
#include <list>
#include <mutex>

#include "scan/gpu_load.hpp"

namespace activedisks {

/// A point leaves itself the time to stop, but knows nothing of the others that need its core.
/// This is when it must be stopped for their sake, which is never if each has a core.
double seconds_in_a_crowd(double allowed, int points, int cores);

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
    Assignment assignment;
    Allowance allowance;
    /// Null on the cores.
    GpuLoad* gpu;
    /// Whether its GPU could take it.
    bool fits = true;
    Stopwatch clock{};
    /// Guarded by the mutex.
    bool done = false;
    std::future<PointOutcome> outcome;
  };

  int free_cores() const;
  double free_bytes() const { return idle() ? INFINITY : all_.bytes - bytes_in_use_; }
  bool must_stop(const Job& job) const;
  int threads_wanted(const Job& job) const;
  void start(const Assignment& assignment, GpuLoad* gpu);
  PointOutcome retire(Job& job);

  const ScanPlan& plan_;
  const ScanOptions& options_;
  Resources all_;
  std::list<GpuLoad> gpus_;
  /// By the points that are not on a GPU.
  int cores_in_use_ = 0;
  double bytes_in_use_ = 0;
  std::atomic<bool> stop_{false};
  /// A point has stopped for want of time. Another in its place might not be able to.
  bool is_winding_down_ = false;
  std::atomic<int> points_{0};
  std::mutex mutex_;
  std::condition_variable finished_;
  /// Last, so that its threads are joined before what they use is destroyed.
  std::list<Job> running_;
};

}  // namespace activedisks
