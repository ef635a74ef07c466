#pragma once

#include <omp.h>

#include <future>
#include <utility>

namespace activedisks {

/// Does one task at a time on a thread of its own, so that the caller can keep a GPU fed.
class Background {
 public:
  /// Each task may use so many OpenMP threads.
  explicit Background(int threads) : threads_(threads) {}

  template <class Task>
  void start(Task task) {
    wait();
    running_ = std::async(std::launch::async, [threads = threads_, task = std::move(task)] {
      omp_set_num_threads(threads);
      task();
    });
  }

  /// Throws whatever the task threw.
  void wait() {
    if (running_.valid()) running_.get();
  }

 private:
  int threads_;
  std::future<void> running_;
};

}  // namespace activedisks
