#pragma once

#include <algorithm>
#include <optional>

#include "kernels/cuda/gpu.hpp"
#include "scan/queue.hpp"

namespace activedisks {

/// The account of the points that share one GPU of this process.
class GpuLoad {
 public:
  GpuLoad(int number, int most_points) : number_(number), most_points_(most_points) {}

  int number() const { return number_; }
  bool empty() const { return points_ == 0; }
  bool takes_more() const {
    return !is_lost_ && points_ < std::min(most_points_, points_that_fit_);
  }
  /// With so much free memory on the host.
  Vacancy vacancy(double host_bytes) const;

  /// The cores that its points keep busy. Each mostly sleeps.
  int cores() const;

  /// Returns the threads that the point gets, of those that it wants.
  int add(const Assignment& assignment, std::uint64_t disks, int threads);
  /// Returns true if that is the end of this GPU, but only once.
  bool remove(const Assignment& assignment, std::uint64_t disks, bool blames_gpu);

 private:
  int number_;
  int most_points_;
  /// As many as were left when the GPU last failed one among others, until it is empty again.
  int points_that_fit_ = most_points_;
  int points_ = 0;
  /// Those of the point that found it empty. Later points get a share.
  int threads_ = 0;
  double disks_ = 0;
  double bytes_ = 0;
  /// As it was when it was last empty, if it could be opened.
  std::optional<gpu::Device> device_;
  /// While it is shared. A point that has it alone finds out for itself whether it fits.
  std::optional<gpu::Booking> booking_;
  int failures_in_a_row_ = 0;
  bool is_lost_ = false;
};

/// Raises the process's limit on files, and returns how many points it may then hold. Each takes a
/// thread and a few files.
int make_room_for_points();

}  // namespace activedisks
