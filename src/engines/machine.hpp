#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>

namespace activedisks {

/// What the process's control groups allow it, in either version. Empty means no limit.
struct ContainerLimits {
  std::optional<double> cores;
  std::optional<double> bytes;
};
ContainerLimits container_limits(const std::filesystem::path& root = "/");

/// The available cores, or OMP_NUM_THREADS if that is fewer.
int default_threads();

/// The least of the machine's memory, the container's, and the address-space limit.
std::uint64_t available_memory();

/// The most threads that gain anything. With fewer disks each, they mostly wait for each other.
inline int useful_threads(std::uint64_t disks) { return static_cast<int>(disks / 4000); }

std::string processor_name();

}  // namespace activedisks
