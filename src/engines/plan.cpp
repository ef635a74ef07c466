// From what the user asked for to an engine.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "activedisks/errors.hpp"
#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/cuda/gpu.hpp"

namespace activedisks {
namespace {

constexpr double widest_requested_cell = 1000;
/// Up to here a box is fastest as one cell: it fits in the second-level cache with its slot grid,
/// and threads would gain little.
constexpr std::uint64_t most_disks_in_one_cell = 10'000;
constexpr double widest_undivided_box = 300;
/// An A100 holds 18 of the sweep's warps on each of its 108 multiprocessors. A few places are to
/// spare, since a side has an even number of cells.
constexpr double warps_to_fill_a_gpu = 108 * 16;
/// An estimate: one warp is about a tenth as fast as one core.
constexpr std::uint32_t fewest_warps_for_a_gpu = 100;
constexpr int max_threads = 4096;

/// In the paper the phases separate only with noise, and only above τ = 100. Gravity or a trap
/// makes a dense phase of any disks.
bool may_separate(const Parameters& model) {
  return (model.memoryless_share() > 0 && model.longest_persistence() > 100) ||
         model.environment().gathers_disks();
}

/// The mean number of disks in a GPU's cell, if there are cells enough to fill the device.
double most_disks_for_a_warp(const Parameters& model) {
  // A launch lasts as long as its fullest cell. In a dense phase, at φ = 0.8, that is to hold 256
  // disks, unless the cells of the gas would then be so many that they took longer still.
  return may_separate(model) ? std::clamp(256 * model.packing_fraction / 0.8, 40.0, 128.0) : 128;
}

double width_holding(const System& system, double disks) {
  return std::sqrt(
      disks * (to_diameters(system.sides()).area() / static_cast<double>(system.parameters.disks)));
}

/// The nearest width that divides the shorter side into an even number of cells.
double fitted_width(const System& system, double ideal) {
  const double length = to_diameters(system.sides()).shorter();
  const double cells = 2 * std::max(1.0, std::round(length / ideal / 2));
  const double fitted = std::floor(length / cells * 1000) / 1000;
  return std::clamp(fitted, narrowest_cell(system), widest_requested_cell);
}

}  // namespace

double default_cell_width(const System& system, EngineKind kind) {
  const Box box = to_diameters(system.sides());
  const auto disks = static_cast<double>(system.parameters.disks);
  if (kind != EngineKind::cuda && disks <= most_disks_in_one_cell &&
      box.longer() <= widest_undivided_box) {
    return std::max(std::ceil(box.longer()), narrowest_cell(system));
  }

  // A smaller system trades some speed for enough cells to share among threads, or among warps.
  if (kind == EngineKind::cuda) {
    const double most = most_disks_for_a_warp(system.parameters);
    return fitted_width(
        system, width_holding(system, std::clamp(disks / (4 * warps_to_fill_a_gpu), 12.0, most)));
  }
  // The CPU's scratch grid grows with the cell's area, so dilute cells hold fewer disks.
  return fitted_width(system,
                      std::min(width_holding(system, std::clamp(disks / 200, 700.0, 1500.0)),
                               std::max(150.0, width_holding(system, 32))));
}

double ensemble_cell_width(const System& system) {
  return fitted_width(system, width_holding(system, most_disks_for_a_warp(system.parameters)));
}

std::optional<std::string> why_not_gpu(const System& system, const EngineOptions& options) {
  if (options.kind == EngineKind::cuda || options.device) return std::nullopt;
  if (system.parameters.disks <= most_disks_too_few_for_a_gpu) {
    return fmt::format("up to {} disks are too few to gain from a GPU",
                       most_disks_too_few_for_a_gpu);
  }
  if (!options.cell_width || !system.parameters.interacting()) return std::nullopt;
  const Board board = make_board(system, *options.cell_width);
  if (board.cells_per_colour() >= fewest_warps_for_a_gpu) return std::nullopt;
  return fmt::format("cells of {:g} would keep only {} of a GPU's warps busy", *options.cell_width,
                     std::max(1U, board.cells_per_colour()));
}

namespace {

std::optional<double> choose_cell_width(const System& system, const EngineOptions& options,
                                        EngineKind kind) {
  const double narrowest = narrowest_cell(system);
  const double width = options.cell_width.value_or(default_cell_width(system, kind));
  if (!(width >= narrowest - 1e-9 && width <= widest_requested_cell)) {
    throw InputError(
        fmt::format("--cell must be from {:g} (a diameter + 20 largest steps) to {:g}, not {}",
                    narrowest, widest_requested_cell, width));
  }
  if (!has_cells(kind) || !system.parameters.interacting()) return std::nullopt;

  const double cells = to_diameters(system.sides()).area() / (width * width);
  if (cells > std::numeric_limits<std::int32_t>::max() / 2.0 ||
      cells * 2 * sizeof(cpu::Cell) > static_cast<double>(available_memory())) {
    throw InputError(fmt::format(
        "--cell {} cuts this box into {:.2g} cells, more than memory holds; use {:g} or so", width,
        cells, default_cell_width(system, kind)));
  }
  return width;
}

InstructionSet choose_instructions(const EngineOptions& options) {
  const std::vector<InstructionSet> available = available_instruction_sets();
  const InstructionSet chosen = options.instructions.value_or(available.front());
  if (cpu::kernels_for(chosen) != nullptr) return chosen;
  std::string names;
  for (const InstructionSet set : available) names += (names.empty() ? "" : ", ") + to_string(set);
  throw InputError(
      fmt::format("--simd must be one of {} on this machine, not {}", names, to_string(chosen)));
}

void check_tuning(const GpuTuning& tuning) {
  const auto require = [](const char* flag, int value, int least, int most) {
    if (value >= least && value <= most) return;
    throw InputError(fmt::format("{} must be from {} to {}, not {}", flag, least, most, value));
  };
  if (tuning.tile)
    require("--tile", *tuning.tile, GpuTuning::smallest_tile, GpuTuning::largest_tile);
  require("--graph-sweeps", tuning.graph_sweeps, 1, GpuTuning::longest_graph);
}

void plan_cpu(const System& system, EnginePlan& plan) {
  EngineInfo& info = plan.info;
  info.kind = EngineKind::cpu;
  info.cell_width = choose_cell_width(system, plan.options, info.kind);

  const std::uint64_t disks = system.parameters.disks;
  const std::uint64_t tasks = info.cell_width
                                  ? make_board(system, *info.cell_width).cells_per_colour()
                                  : disks / free_group_size;
  const std::uint64_t wanted =
      plan.options.threads.value_or(std::min(default_threads(), useful_threads(disks)));
  info.threads = static_cast<int>(std::max<std::uint64_t>(1, std::min(wanted, tasks)));
  info.hardware = fmt::format("{} thread{}, {}", info.threads, info.threads == 1 ? "" : "s",
                              to_string(*plan.options.instructions));
}

/// Returns whether there is a GPU for this system, and otherwise leaves the reason in the plan.
bool plan_gpu(const System& system, EnginePlan& plan) {
  const std::optional<double> width = choose_cell_width(system, plan.options, EngineKind::cuda);
  if (const std::optional<std::string> reason = why_not_gpu(system, plan.options)) {
    // Even to list the GPUs starts the driver, which can take longer than such a run.
    plan.info.reason = *reason;
    return false;
  }
  const auto board = width ? std::optional(make_board(system, *width)) : std::nullopt;
  if (board && !board->fits_points()) {
    plan.info.reason = "the box is too thin to divide, and too long to be one cell of a GPU";
    return false;
  }
  const gpu::Search search =
      gpu::open_device(plan.options.device, gpu::bytes_needed(system.parameters.disks, board));
  if (search.devices.empty()) {
    plan.info.reason = "no usable GPU: " + search.refusals;
    return false;
  }
  const gpu::Device& device = search.devices.front();
  plan.options.device = device.number;
  plan.info = {.kind = EngineKind::cuda, .hardware = device.description, .cell_width = width};
  if (plan.options.kind == EngineKind::automatic) plan.info.reason = "a usable GPU is present";
  return true;
}

}  // namespace

std::string to_string(EngineKind kind) {
  return std::array{"auto", "cuda", "cpu", "sequential", "event"}.at(
      static_cast<std::size_t>(kind));
}

std::string to_string(InstructionSet instructions) {
  return std::array{"avx512", "avx2", "neon", "portable"}.at(
      static_cast<std::size_t>(instructions));
}

std::vector<InstructionSet> available_instruction_sets() {
  std::vector sets{InstructionSet::avx512, InstructionSet::avx2, InstructionSet::neon,
                   InstructionSet::portable};
  std::erase_if(sets, [](InstructionSet set) { return cpu::kernels_for(set) == nullptr; });
  return sets;
}

std::vector<int> available_gpus() {
  std::vector<int> numbers;
  for (const gpu::Device& device : gpu::list_devices().devices) numbers.push_back(device.number);
  return numbers;
}

EnginePlan plan_or_fall_back(const System& system, EngineOptions options) {
  system.parameters.validate();
  if (options.threads && (*options.threads < 1 || *options.threads > max_threads)) {
    throw InputError(
        fmt::format("--threads must be from 1 to {}, not {}", max_threads, *options.threads));
  }
  check_tuning(options.tuning);
  options.instructions = choose_instructions(options);
  EnginePlan plan{options, {}};

  if (const auto reason = options.kind == EngineKind::event ? why_not_event(system) : std::nullopt)
    throw InputError("--engine event: " + *reason);
  if (!has_cells(options.kind)) {
    plan.info = {.kind = options.kind,
                 .hardware = "1 thread",
                 .cell_width = choose_cell_width(system, options, options.kind)};
  } else if (options.kind == EngineKind::cpu || !plan_gpu(system, plan)) {
    plan_cpu(system, plan);
  }
  return plan;
}

bool is_refused(const EnginePlan& plan) {
  // Naming a device asks for the GPU just as naming the engine does.
  const EngineKind kind = plan.options.kind;
  return plan.info.kind != EngineKind::cuda &&
         (kind == EngineKind::cuda || (kind == EngineKind::automatic && plan.options.device));
}

EnginePlan plan_engine(const System& system, EngineOptions options) {
  EnginePlan plan = plan_or_fall_back(system, options);
  if (!is_refused(plan)) return plan;
  throw InputError((options.kind == EngineKind::cuda ? "--engine cuda: " : "--device: ") +
                   plan.info.reason);
}

std::unique_ptr<Engine> make_engine(const State& state, const EngineOptions& options) {
  return make_planned_engine(state, plan_engine(state.system, options));
}

std::unique_ptr<Engine> make_planned_engine(const State& state, const EnginePlan& plan) {
  if (plan.info.kind == EngineKind::sequential) return make_sequential_engine(state, plan);
  if (plan.info.kind == EngineKind::event) return make_event_engine(state, plan);
  if (plan.info.kind == EngineKind::cuda) return make_gpu_engine(state, plan);
  if (!plan.info.cell_width) return make_free_engine(state, plan);
  const Board board = make_board(state.system, *plan.info.cell_width);
  if (!board.is_one_cell()) return make_checkerboard_engine(state, plan);
  if (cpu::Torus::fits(board)) return make_whole_box_engine(state, plan);
  return make_tiny_box_engine(state, plan);
}

}  // namespace activedisks
