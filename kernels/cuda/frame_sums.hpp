#pragma once

#include "kernels/cuda/census.hpp"

namespace activedisks::gpu {

/// Makes the sums that a leg asks for over the pairs of a frame, which it first sorts into bins.
class FrameSummer {
 public:
  /// Each frame will be at `positions`, in order of id.
  FrameSummer(const System& system, const Position* positions, DeviceMemory& memory);

  static bool is_wanted_by(const Leg& leg) { return leg.contact_distance || leg.contact_fit; }
  void enqueue(const Leg& leg, cudaStream_t stream);
  /// Those of the oldest leg that have not been taken. The caller has waited for them.
  void take(const Leg& leg, Sample& sample);

  static constexpr std::uint64_t bytes_per_disk =
      sizeof(Vec2) + sizeof(Species) + 2 * sizeof(std::uint32_t) + CensusTaker::bytes_per_disk;

 private:
  /// Into bins at least this wide, and no more of them than there are disks.
  void enqueue_sort(double reach, cudaStream_t stream);

  BinsView view_;
  Algorithm scan_;
  CensusTaker census_;
  Mirrored<ExactSum> contacts_;
};

}  // namespace activedisks::gpu
