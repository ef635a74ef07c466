#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

#include "activedisks/snapshot.hpp"

namespace activedisks {

using ClusterIds = std::span<const std::uint32_t>;

/// How many box lengths lie between a coordinate and wrap(x, box).
inline double image_of(double x, double box) { return std::rint((x - wrap(x, box)) / box) + 0.0; }

/// Throws std::invalid_argument unless the box is positive and the arrays match and are finite.
void check_writable(const Snapshot& snapshot, ClusterIds clusters);

void write_gsd(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters);
void write_xyz(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters);
void write_lammps(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters);
void write_csv(const std::filesystem::path& path, const Snapshot& snapshot, ClusterIds clusters);

}  // namespace activedisks
