#pragma once

#include <filesystem>

namespace activedisks::kit {

/// Writes a .tar.gz of a folder that holds only files. The kit cannot count on a node's tar.
void write_archive(const std::filesystem::path& archive, const std::filesystem::path& folder);

}  // namespace activedisks::kit
