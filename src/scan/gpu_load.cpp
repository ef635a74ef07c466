#include "scan/gpu_load.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace activedisks {

Vacancy GpuLoad::vacancy(double host_bytes) const {
  if (empty()) return {.gpu = true, .bytes = host_bytes};
  const double free = device_ ? static_cast<double>(device_->free_bytes) : 0;
  return {.gpu = true, .bytes = host_bytes, .gpu_disks = disks_, .gpu_bytes = free - bytes_};
}

int GpuLoad::cores() const {
  constexpr int points_for_a_core = 128;
  return empty() ? 0 : threads_ + points_ / points_for_a_core;
}

int GpuLoad::add(const Assignment& assignment, std::uint64_t disks, int threads) {
  if (empty()) {
    const gpu::Search search = gpu::open_device(number_, 0);
    device_ = search.devices.empty() ? std::nullopt : std::optional(search.devices.front());
    threads_ = threads;
  } else if (!booking_) {
    booking_.emplace(device_.value());
  }
  ++points_;
  disks_ += static_cast<double>(disks);
  bytes_ += static_cast<double>(assignment.placement.gpu_bytes);
  return std::max(1, std::min(threads, threads_ / points_));
}

bool GpuLoad::remove(const Assignment& assignment, std::uint64_t disks, bool blames_gpu) {
  --points_;
  disks_ -= static_cast<double>(disks);
  bytes_ -= static_cast<double>(assignment.placement.gpu_bytes);
  if (empty() || blames_gpu) booking_.reset();
  if (empty()) points_that_fit_ = most_points_;
  if (!blames_gpu) failures_in_a_row_ = 0;
  if (is_lost_ || !blames_gpu) return false;
  // While others go on, it has most likely run out of memory. A GPU that fails every point would
  // use up the queue.
  empty() ? ++failures_in_a_row_ : points_that_fit_ = points_;
  is_lost_ = failures_in_a_row_ == 3 || gpu::open_device(number_, 0).devices.empty();
  return is_lost_;
}

int make_room_for_points() {
  rlim_t most = 4096;
  // A point holds its lock and its trajectory, and writes one more file at a time.
  if (rlimit files{}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    const rlimit raised{std::clamp(4 * most, files.rlim_cur, files.rlim_max), files.rlim_max};
    most = std::min(most, (setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised : files).rlim_cur / 4);
  }
  // It may measure on a second thread, and the user's other processes count too.
  if (rlimit threads{}; getrlimit(RLIMIT_NPROC, &threads) == 0)
    most = std::min(most, threads.rlim_cur / 4);
  return static_cast<int>(most);
}

}  // namespace activedisks
