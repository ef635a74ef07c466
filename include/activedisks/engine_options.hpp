#pragma once

#include <optional>

namespace activedisks {

enum class EngineKind { automatic, cuda, cpu, sequential, event };
enum class InstructionSet { avx512, avx2, neon, portable };

/// What may make a GPU faster or slower. None of it changes a bit of any result.
struct GpuTuning {
  static constexpr int smallest_tile = 2;
  static constexpr int largest_tile = 48;
  static constexpr int longest_graph = 64;

  /// The KiB of shared memory for each cell. By default it follows the fullest cells.
  std::optional<int> tile;
  /// Whether a launch starts the cells that are fuller than the mean before the others.
  bool crowded_first = true;
  /// The most sweeps that one graph replays.
  int graph_sweeps = 16;

  bool operator==(const GpuTuning&) const = default;
};

/// Only the cell width, and the choice of the sequential or the event engine, change the
/// trajectory.
struct EngineOptions {
  EngineKind kind = EngineKind::automatic;
  /// W, in diameters. Cells are at least this wide. By default the engine chooses.
  std::optional<double> cell_width;
  /// By default, as many as there are cores, within OMP_NUM_THREADS, and the system has work for.
  std::optional<int> threads;
  std::optional<InstructionSet> instructions;
  /// By default, the first usable GPU.
  std::optional<int> device;
  /// Whether the GPU replays sweeps from a CUDA graph. Some profilers need plain launches.
  bool graphs = true;
  GpuTuning tuning{};
};

}  // namespace activedisks
