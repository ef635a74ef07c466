#pragma once

// What Thrust and CUB do for the engine. Their headers are slow to compile, so algorithms.cu alone
// includes them.

#include <cuda_runtime_api.h>

#include <cstddef>
#include <cstdint>
#include <span>

namespace activedisks::gpu {

/// On the current device. Throws DeviceError if it has not the memory.
std::byte* allocate_on_device(std::size_t bytes);
void free_on_device(std::byte* memory) noexcept;

/// The bytes of workspace that the next needs for up to so many numbers.
std::size_t scan_workspace(std::size_t numbers);
/// Replaces each number by the sum of those before it.
void scan(std::span<std::uint32_t> numbers, std::span<std::byte> workspace, cudaStream_t stream);

}  // namespace activedisks::gpu
