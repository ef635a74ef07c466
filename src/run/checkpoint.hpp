#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>

#include "activedisks/run.hpp"
#include "run/recorder.hpp"

namespace activedisks {

/// Everything that a run needs to go on.
struct Checkpoint {
  RunOptions options;
  State state;
  std::unique_ptr<Recorder> recorder;

  /// Gives its observables their functions, without which it cannot measure or summarise. Throws
  /// InputError unless these are the ones that the run began with.
  void supply(const std::vector<Observable>& observables);
};

/// Whether the file begins as a checkpoint does.
bool is_checkpoint(const std::filesystem::path& file);

/// Throws InputError if the file is cut short, damaged, or from a later release.
Checkpoint read_checkpoint(const std::filesystem::path& file);
/// The part of that which follows the checksum.
Checkpoint decode_checkpoint(std::span<const std::byte> payload,
                             std::uint64_t format = Archive::latest_format);

/// The sampler must have settled.
void write_checkpoint(const std::filesystem::path& file, const RunOptions& options, State& state,
                      Recorder& recorder);
/// For disks that are moved outside a run: as if one had warmed up until now, and measured nothing.
void write_bare_checkpoint(const std::filesystem::path& file, State& state,
                           const EngineOptions& engine);

}  // namespace activedisks
