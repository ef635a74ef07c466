#pragma once

#include <map>

#include "kernels/cuda/mirrored.hpp"
#include "kernels/cuda/population.hpp"

namespace activedisks::gpu {

/// The frames of tracers that serve as time origins, which stay on the device.
class TracerFrames {
 public:
  TracerFrames(const Parameters& model, DeviceMemory& memory);

  /// Throws std::invalid_argument unless the origins are kept, and have these tracers.
  void check_use(const Tracking& tracking) const;
  /// Takes a frame of the population before `sweep`, and compares it with its origins.
  void enqueue(const Tracking& tracking, const Population& population, std::uint64_t sweep,
               cudaStream_t stream);
  /// The oldest sums that have not been taken. The caller has waited for them.
  std::vector<DisplacementSums> take(const Tracking& tracking);

  /// These two wait for the stream.
  void keep(const Tracking& tracking, std::span<const Vec2> frame, cudaStream_t stream);
  std::vector<Vec2> fetch(std::uint64_t time, cudaStream_t stream) const;

 private:
  struct Frame {
    Vec2* tracers;
    std::uint64_t needed_until;
  };

  TracerGroups groups_of(std::uint32_t stride) const;
  const Frame& frame_at(std::uint64_t time) const;
  Vec2* add_frame(const Tracking& tracking);

  TracerGroups all_disks_;
  DeviceMemory& memory_;
  Mirrored<DisplacementSums> sums_;
  /// That of every frame, or zero before the first.
  std::uint32_t stride_ = 0;
  std::map<std::uint64_t, Frame> frames_;
  /// The stream is in order, so a frame can be reused as soon as its last comparison is queued.
  std::vector<Vec2*> idle_;
};

}  // namespace activedisks::gpu
