#pragma once

#include <filesystem>

#include "activedisks/environment.hpp"

namespace activedisks {

/// From a table with the columns x1, y1, x2, y2 and radius. They may come in any order if a header
/// names them. Throws InputError, with the line and the cause.
Obstacles read_obstacles(const std::filesystem::path& file);

}  // namespace activedisks
