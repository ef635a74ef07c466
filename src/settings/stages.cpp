#include "settings/stages.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "model/parameter_table.hpp"
#include "settings/starts.hpp"
#include "settings/units.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

constexpr std::size_t most_stages = 1000;
constexpr std::uint64_t longest_stage = 1'000'000'000'000;
/// Just short of close packing.
constexpr double densest_crystal = 0.9;

Stage to_stage(const std::string& text, std::optional<double> persistence_time) {
  Settings given;
  for (const std::string& item : to_list(text)) {
    const std::size_t equals = item.find('=');
    if (equals == std::string::npos)
      throw InputError(fmt::format("'{}' must be KEY=VALUE, as in sweeps=1e4,tau=0", item));
    const std::string key = key_for(trimmed(item.substr(0, equals)));
    check_stage_key(key);
    if (!given.emplace(key, item.substr(equals + 1)).second)
      throw InputError(key + " is given twice");
  }
  const auto length = given.extract("sweeps");
  if (!length) throw InputError("it needs its length, as sweeps");
  Stage stage;
  for (const auto& [key, value] : given)
    stage.changes[key] = to_value(parameter_called(key), key, value);
  if (stage.changes.contains("tau")) persistence_time = stage.changes["tau"];
  std::string sweeps = length.mapped();
  if (mentions_tau(sweeps)) {
    if (!persistence_time) throw InputError("sweeps is in units of tau, which is not given");
    sweeps = in_sweeps("sweeps", sweeps, *persistence_time);
  }
  stage.sweeps = to_count("sweeps", sweeps);
  return stage;
}

void check_step(const RunOptions& options, const Parameters& from, const Parameters& to) {
  check_change(from, to);
  make_system(to);
  const bool disordered = start_called(options.init) != nullptr && options.init != "lattice";
  const double densest = disordered ? max_mixture_packing : densest_crystal;
  if (to.packing_fraction <= std::max(from.packing_fraction, densest)) return;
  throw InputError(fmt::format("{} jam just above phi = {}, so they cannot be compressed to {}",
                               disordered ? "disordered disks" : "disks", densest,
                               to.packing_fraction));
}

InputError in_stage(std::size_t stage, const InputError& error) {
  return InputError{fmt::format("stage {}: {}", stage + 1, with_keys(error.what()))};
}

}  // namespace

std::vector<Stage> to_stages(const std::string& text, std::optional<double> persistence_time) {
  std::vector<Stage> stages;
  if (lower_case(trimmed(text)) == "none") return stages;
  for (const std::string& one : to_list(text, ';')) {
    try {
      stages.push_back(to_stage(one, persistence_time));
    } catch (const InputError& error) {
      throw in_stage(stages.size(), error);
    }
  }
  return stages;
}

StageEntries entries_of(const Stage& stage) {
  StageEntries entries{{"sweeps", std::to_string(stage.sweeps)}};
  for (const auto& [key, value] : stage.changes)
    entries.emplace_back(key, parameter_called(key).text(value));
  return entries;
}

std::string stages_text(const std::vector<Stage>& stages) {
  std::string text;
  for (const Stage& stage : stages) {
    for (const auto& [key, value] : entries_of(stage))
      text += fmt::format("{}{}={}", text.empty() ? "" : key == "sweeps" ? ";" : ",", key, value);
  }
  return text;
}

void check_stage_key(const std::string& key) {
  std::vector<std::string> keys{"sweeps"};
  for (const Parameter& parameter : model_parameters()) {
    if (parameter.may_change()) keys.push_back(parameter.key);
  }
  if (std::ranges::count(keys, key) > 0) return;
  throw InputError(fmt::format("a stage may set only {}, not {}", fmt::join(keys, ", "), key));
}

void check_stages(const RunOptions& options) {
  const std::size_t count = options.stages.size();
  if (count > most_stages)
    throw InputError(fmt::format("a run may have {} stages, not {}", most_stages, count));
  for (std::size_t stage = 0; stage < count; ++stage) {
    try {
      if (options.stages[stage].sweeps > longest_stage)
        throw InputError("sweeps must be at most 1e12");
      check_step(options, model_of_stage(options, stage == 0 ? 0 : stage - 1),
                 model_of_stage(options, stage));
    } catch (const InputError& error) {
      throw in_stage(stage, error);
    }
  }
  if (count > 0) check_step(options, model_of_stage(options, count - 1), parameters_of(options));
}

Parameters changed_by(const Stage& stage, Parameters model) {
  for (const auto& [key, value] : stage.changes) {
    check_stage_key(key);
    if (key == "sweeps") throw InputError("a stage's sweeps are not among its changes");
    parameter_called(key).members.store(model, value);
  }
  return model;
}

Parameters model_of_stage(const RunOptions& options, std::size_t stage) {
  const Parameters own = parameters_of(options);
  return stage < options.stages.size() ? changed_by(options.stages[stage], own) : own;
}

std::uint64_t start_of_stage(const RunOptions& options, std::size_t stage) {
  std::uint64_t sweep = 0;
  for (std::size_t earlier = 0; earlier < stage; ++earlier) sweep += options.stages[earlier].sweeps;
  return sweep;
}

}  // namespace activedisks
