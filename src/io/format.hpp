#pragma once

#include "io/file.hpp"

namespace activedisks {

enum class Format { gsd, xyz, lammps, lammps_data, csv };

std::optional<Format> format_by_extension(const std::filesystem::path& path);

/// The extension decides only where the content leaves doubt.
Format format_by_content(const File& file);

}  // namespace activedisks
