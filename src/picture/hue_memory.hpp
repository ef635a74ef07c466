#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace activedisks {

/// Keeps the clusters' hues from one frame of a movie to the next. A hue passes to the cluster that
/// has most of its disks, so it outlasts any exchange of members, and in a merger the larger wins.
class HueMemory {
 public:
  /// `labels` has each disk's cluster. `hues`, by cluster, is changed for those that inherit one.
  void pass_on(std::span<const std::uint32_t> labels, std::span<std::uint32_t> hues);

 private:
  std::vector<std::uint32_t> labels_;
  std::vector<std::uint32_t> hues_;
};

}  // namespace activedisks
