#pragma once

#include "activedisks/engine.hpp"

namespace activedisks {

/// Makes a few sweeps, and returns how many of the engine's sums differ from those that the host
/// makes of the same disks. The engine must make sums, and must not have kept a frame yet.
std::uint64_t count_wrong_sums(Engine& engine, double contact_gap);

/// The same on three small systems, before a GPU is trusted to measure. Throws std::runtime_error.
void check_sums(const EngineOptions& options);
/// The same, and the check of its bits, unless that device has passed them in this process.
void require_sound_gpu(const EngineOptions& options);

}  // namespace activedisks
