#pragma once

#include "kernels/cuda/population.hpp"

namespace activedisks::gpu {

/// What one system asks of the device at a time: to open, to make some sweeps, and to close. That
/// may take several rounds.
struct Errand {
  const Population* population = nullptr;
  /// Done in its first round, and then empty.
  Opening opening;
  /// The next to be made, and the one after its last.
  std::uint64_t sweep = 0;
  std::uint64_t end = 0;
  /// As tile_sizer.hpp gives it.
  std::uint32_t tile_needed = 0;
  /// Of the disks at its end. They are taken first when it closes.
  std::vector<SampleView> samples;
  Closing closing;

  bool is_swept() const { return sweep == end; }
};

}  // namespace activedisks::gpu
