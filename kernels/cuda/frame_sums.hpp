#pragma once

#include "kernels/cuda/population.hpp"

namespace activedisks::gpu {

/// Has the device make the sums that a leg asks for over the pairs of a frame: the census of its
/// clusters, and the weights of its contacts.
class FrameSummer {
 public:
  /// Where a leg's sums land. One that was not asked for is empty.
  struct Landing {
    std::span<const std::uint32_t> census;
    std::span<const ExactSum> contacts;
  };

  /// Each frame will be at `positions`, in order of id.
  FrameSummer(const System& system, const Position* positions, Arrays& memory);

  static bool is_wanted_by(const Leg& leg) { return leg.contact_distance || leg.contact_fit; }
  Landing order(const Leg& leg, Courier& courier, Opening& opening, Closing& closing) const;
  void read(Landing landing, Sample& sample) const;

  /// With the start of a bin, which the launcher provides.
  static constexpr std::uint64_t bytes_per_disk =
      sizeof(Vec2) + sizeof(Species) + 3 * sizeof(std::uint32_t) + sizeof(std::uint64_t);

 private:
  /// With bins at least this wide, and no more of them than there are disks.
  FrameView binned(double reach) const;
  ClusterCensus census_from(std::span<const std::uint32_t> words) const;

  FrameView view_;
};

}  // namespace activedisks::gpu
