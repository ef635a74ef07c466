#include "scan/placement.hpp"

#include <algorithm>

#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "io/atomic_file.hpp"
#include "kernels/cuda/gpu.hpp"
#include "model/blank_state.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"
#include "settings/complete.hpp"
#include "settings/toml_file.hpp"

namespace activedisks {
namespace {

constexpr const char* ensemble_mark = ".ensemble";
/// Fewer are as quick one after another, in cells that let each fill the device.
constexpr double fewest_in_ensemble = 3;

bool allows_gpu(const ScanPoint& point) {
  const EngineKind kind = point.options.engine.kind;
  return kind == EngineKind::automatic || kind == EngineKind::cuda;
}

/// Every launch waits for its fullest cell, and a box of one cell tests each move against all.
bool keeps_pace_with_others(std::uint64_t disks, const Board& board) {
  return board.is_one_cell() ? disks <= 128 : disks <= std::uint64_t{512} * board.cells();
}

std::optional<double> stored_cell_width(const std::filesystem::path& folder) {
  if (!exists(folder / file_names::config)) return std::nullopt;
  try {
    return read_toml(folder / file_names::config)["cell"].value<double>();
  } catch (const InputError&) {
    return std::nullopt;  // The checkpoint has it too, and the run will go by that.
  }
}

/// Whether ensembles on a job's GPUs should be faster than its cores. Each shard is such a job.
bool gains_from_ensemble(const ScanPlan& plan, const ScanOptions& options, Capacity job) {
  double points = 0;
  double disks = 0;
  for (const ScanPoint& point : plan.points) {
    if (allows_gpu(point)) ++points, disks += static_cast<double>(*point.options.disks);
  }
  const auto shards = static_cast<double>(options.shards);
  return job.gpus > 0 && points / shards >= fewest_in_ensemble * job.gpus &&
         disks / shards > static_cast<double>(most_disks_too_few_for_a_gpu) * job.cores;
}

/// Empty if nothing is settled yet.
std::optional<bool> asked_or_remembered(const ScanPlan& plan, const ScanOptions& options) {
  if (options.ensemble) return options.ensemble;
  if (exists(options.out / ensemble_mark)) return true;
  const auto has_begun = [&](const ScanPoint& point) { return exists(options.out / point.name); };
  return std::ranges::any_of(plan.points, has_begun) ? std::optional(false) : std::nullopt;
}

}  // namespace

Placement place(const ScanPoint& point, const std::filesystem::path& out, bool in_ensemble,
                bool has_gpus) {
  const System system = make_system(parameters_of(point.options));
  const bool interacts = system.parameters.interacting();
  EngineOptions engine = point.options.engine;
  std::optional<double>& width = engine.cell_width;
  if (!width && has_gpus) width = stored_cell_width(out / point.name);
  if (!width && in_ensemble && interacts && has_cells(engine.kind))
    width = wide_enough(point.options, ensemble_cell_width(system));
  if (!has_gpus || !allows_gpu(point)) return {.cell_width = width};

  const bool suits_alone = !why_not_gpu(system, engine);
  if (!suits_alone && !in_ensemble) return {.cell_width = width};
  std::optional<Board> board;
  if (interacts) {
    if (!width) width = wide_enough(point.options, default_cell_width(system, EngineKind::cuda));
    board = make_board(system, *width);
  }
  const std::uint64_t disks = system.parameters.disks;
  return {.suits_gpu = suits_alone || !board || keeps_pace_with_others(disks, *board),
          .cell_width = width,
          .gpu_bytes = gpu::bytes_needed(disks, board)};
}

bool may_use_gpus(const ScanPlan& plan, const ScanOptions& options) {
  if (std::ranges::any_of(plan.points, suits_gpu_alone)) return true;
  if (std::ranges::none_of(plan.points, allows_gpu)) return false;
  const int cores = std::min(options.threads.value_or(default_threads()), available_cores());
  return asked_or_remembered(plan, options)
      .value_or(gains_from_ensemble(plan, options, {.cores = cores, .gpus = 1}));
}

bool settle_ensemble(const ScanPlan& plan, const ScanOptions& options, Capacity capacity) {
  const bool ensemble =
      asked_or_remembered(plan, options).value_or(gains_from_ensemble(plan, options, capacity));
  const std::filesystem::path mark = options.out / ensemble_mark;
  if (!ensemble) {
    remove(mark);
  } else if (!exists(mark)) {
    write_atomically(mark, [](std::ostream& file) {
      file << "The points of this scan get the cells of an ensemble; see `activedisks scan "
              "--help`.\n";
    });
  }
  return ensemble;
}

bool suits_gpu_alone(const ScanPoint& point) {
  return allows_gpu(point) &&
         !why_not_gpu(make_system(parameters_of(point.options)), point.options.engine);
}

}  // namespace activedisks
