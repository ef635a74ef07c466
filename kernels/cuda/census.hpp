#pragma once

#include "kernels/cuda/layout.hpp"
#include "kernels/cuda/mirrored.hpp"

namespace activedisks::gpu {

/// Counts clusters on the device. About 2√N numbers come back: a histogram of the sizes up to √N,
/// and a list of the larger ones.
class CensusTaker {
 public:
  CensusTaker(std::uint32_t disks, DeviceMemory& memory);

  void enqueue(const BinsView& bins, double contact_distance, cudaStream_t stream);
  /// The oldest census that has not been taken. The caller has waited for it.
  ClusterCensus take();

  static constexpr std::uint64_t bytes_per_disk = sizeof(std::uint64_t) + sizeof(std::uint32_t);

 private:
  /// The places of the numbers that come back. The list follows the histogram.
  enum Word : std::uint32_t { wraps, listed, histogram };

  /// √N, rounded down.
  std::uint32_t root_;
  Mirrored<std::uint32_t> words_;
  std::uint64_t* forest_;
  std::uint32_t* sizes_;
  Algorithm count_small_;
  Algorithm list_large_;
};

}  // namespace activedisks::gpu
