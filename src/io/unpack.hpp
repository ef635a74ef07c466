#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// The contents of a file, unpacked if they are gzipped. Refuses what cannot hold frames, and says
/// what to do about it.
File open_unpacked(const std::filesystem::path& path, ReadContext& context);

}  // namespace activedisks
