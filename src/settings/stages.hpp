#pragma once

// The stages of a run. The one after the last, whose index is their number, is the run's own.

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/parameters.hpp"
#include "settings/table.hpp"

namespace activedisks {

/// From text like "sweeps=1e4,tau=0;sweeps=100,phi=0.5". A length in units of τ takes the stage's
/// own, or else this one. Throws InputError.
std::vector<Stage> to_stages(const std::string& text, std::optional<double> persistence_time);
/// Each stage's keys and values, with its sweeps first.
using StageEntries = std::vector<std::pair<std::string, std::string>>;
StageEntries entries_of(const Stage& stage);
std::string stages_text(const std::vector<Stage>& stages);

/// Throws InputError, with the keys that a stage may have, unless this is one.
void check_stage_key(const std::string& key);
/// Throws InputError, naming the stage, unless each can follow the one before it.
void check_stages(const RunOptions& options);

Parameters changed_by(const Stage& stage, Parameters model);
Parameters model_of_stage(const RunOptions& options, std::size_t stage);
/// The sweep at which it begins.
std::uint64_t start_of_stage(const RunOptions& options, std::size_t stage);
/// The sweeps of all the stages together.
inline std::uint64_t staged_sweeps(const RunOptions& options) {
  return start_of_stage(options, options.stages.size());
}

}  // namespace activedisks
