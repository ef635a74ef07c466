#pragma once

#include <memory>

#include "activedisks/engine.hpp"

namespace activedisks {

/// A CPU cell should amortise its halo and still fit the cache. A GPU cell should about fill a
/// warp.
double default_cell_width(const System& system, EngineKind kind);

std::unique_ptr<Engine> make_sequential_engine(const State& state, const EnginePlan& plan);

/// Checks the device against the CPU first, and throws std::runtime_error if they differ.
std::unique_ptr<Engine> make_gpu_engine(const State& state, const EnginePlan& plan);

// The CPU engine is whichever of these four suits the system.
std::unique_ptr<Engine> make_checkerboard_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_whole_box_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_tiny_box_engine(const State& state, const EnginePlan& plan);
std::unique_ptr<Engine> make_free_engine(const State& state, const EnginePlan& plan);

}  // namespace activedisks
