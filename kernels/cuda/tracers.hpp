#pragma once

#include <map>

#include "kernels/cuda/errand.hpp"

namespace activedisks::gpu {

/// The frames of tracers that serve as time origins, which stay on the device.
class TracerFrames {
 public:
  TracerFrames(const Parameters& model, Arrays& memory);

  /// Throws std::invalid_argument unless the origins are kept, and have these tracers.
  void check_use(const Tracking& tracking) const;
  /// Has a frame taken at the end of the errand, and compared with its origins. Returns
  /// where the sums will land.
  std::span<const DisplacementSums> order(const Tracking& tracking, Courier& courier,
                                          Errand& errand);

  void upload(const Tracking& tracking, std::span<const Vec2> frame, Courier& courier,
              Opening& opening);
  std::span<const Vec2> download(std::uint64_t time, Courier& courier, Closing& closing) const;

 private:
  struct Frame {
    Vec2* tracers;
    std::uint64_t needed_until;
  };

  TracerGroups groups_of(std::uint32_t stride) const;
  const Frame& frame_at(std::uint64_t time) const;
  Vec2* add_frame(const Tracking& tracking);

  TracerGroups all_disks_;
  Arrays& memory_;
  std::span<DisplacementSums> sums_;
  /// That of every frame, or zero before the first.
  std::uint32_t stride_ = 0;
  std::map<std::uint64_t, Frame> frames_;
  /// A system's legs go in order, so a frame can be reused once its last comparison is ordered.
  std::vector<Vec2*> idle_;
};

}  // namespace activedisks::gpu
