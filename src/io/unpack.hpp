#pragma once

#include "activedisks/errors.hpp"
#include "io/file.hpp"

namespace activedisks {

/// The contents of a file, unpacked if they are gzipped. Refuses what cannot hold frames, and says
/// what to do about it.
File open_unpacked(const std::filesystem::path& path, const Notify& warn);

}  // namespace activedisks
