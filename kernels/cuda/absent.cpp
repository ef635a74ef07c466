// Takes the place of this folder in a build without CUDA.

#include <stdexcept>

#include "kernels/cuda/gpu.hpp"

// CMake gives the cause and the remedy.
#ifndef ACTIVEDISKS_WHY_NO_CUDA
#define ACTIVEDISKS_WHY_NO_CUDA "it was left out"
#endif

namespace activedisks::gpu {

std::string describe_build() { return "No CUDA engine: " ACTIVEDISKS_WHY_NO_CUDA; }

Search list_devices() { return {.refusals = "this build has no CUDA: " ACTIVEDISKS_WHY_NO_CUDA}; }

Search open_device(std::optional<int> /*wanted*/, std::uint64_t /*bytes*/) {
  return list_devices();
}

Booking::Booking(const Device& opened) : device_(opened) {}
Booking::~Booking() = default;

std::uint64_t bytes_needed(std::uint64_t /*disks*/, std::optional<Board> /*board*/) { return 0; }

std::unique_ptr<Simulator> make_simulator(const State& /*state*/, std::optional<Board> /*board*/,
                                          const EngineOptions& /*options*/) {
  throw std::logic_error("this build has no CUDA");
}

double copy_bandwidth(int /*device*/) { throw std::logic_error("this build has no CUDA"); }

}  // namespace activedisks::gpu
