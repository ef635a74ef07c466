#pragma once

#include <vector>

#include "activedisks/picture.hpp"
#include "picture/hue_memory.hpp"
#include "picture/palette.hpp"

namespace activedisks {

struct DiskColours {
  std::vector<Rgb> by_disk;
  /// As in PictureOptions, for the colourings that have one.
  double full_scale = 0;
};

DiskColours colour_disks(const Snapshot& snapshot, const PictureOptions& options,
                         const Snapshot* earlier, HueMemory* memory = nullptr);

}  // namespace activedisks
