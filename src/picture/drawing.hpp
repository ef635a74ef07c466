#pragma once

#include <ostream>

#include "activedisks/picture.hpp"
#include "picture/hue_memory.hpp"

namespace activedisks {

/// As `write_picture`, to a stream.
void draw_picture(std::ostream& png, const Snapshot& snapshot, const PictureOptions& options,
                  const Snapshot* earlier, HueMemory* memory = nullptr);

}  // namespace activedisks
