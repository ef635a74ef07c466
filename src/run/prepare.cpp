#include "run/prepare.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "activedisks/start.hpp"
#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "kernels/schedule.hpp"
#include "model/blank_state.hpp"
#include "run/file_start.hpp"
#include "run/source.hpp"
#include "settings/obstacles.hpp"
#include "settings/selection.hpp"
#include "settings/stages.hpp"
#include "settings/starts.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

void require_memory(std::uint64_t disks) {
  const auto available = static_cast<double>(available_memory());
  const double needed = peak_memory(disks);
  if (needed <= available) return;
  throw InputError(fmt::format(
      "--disks must be from 1 to about {:.2g} in the {:.1f} GB of memory here; {} need {:.1f} GB",
      available / peak_memory(1), available / 1e9, disks, needed / 1e9));
}

/// An engine visits every cell in every sweep, however empty it is.
void warn_of_empty_cells(const System& system, const EngineInfo& engine, const Notify& note) {
  if (!note || !engine.cell_width) return;
  const double usual = default_cell_width(system, engine.kind);
  const double cells_per_disk = to_diameters(system.sides()).area() /
                                std::pow(*engine.cell_width, 2) /
                                static_cast<double>(system.parameters.disks);
  if (cells_per_disk < 4 || *engine.cell_width > usual / 2) return;
  note(
      fmt::format("warning: --cell {:g} makes {:.0f} cells for each disk, so the run will be slow; "
                  "leave it out "
                  "for cells of {:g}",
                  *engine.cell_width, cells_per_disk, usual));
}

/// A file's disks must have the φ of the first stage, which need not be the run's own.
State staged_state_from(LastFrame& frame, RunOptions& options, const Notify& note) {
  std::vector<Stage> stages = std::exchange(options.stages, {});
  const bool names_phi = !stages.empty() && stages[0].changes.contains("phi");
  const std::optional<double> own = options.packing_fraction;
  if (names_phi) options.packing_fraction = stages[0].changes["phi"];
  State state = state_from(frame, options, note);
  if (names_phi) stages[0].changes["phi"] = *options.packing_fraction;
  if (names_phi && own) options.packing_fraction = own;
  options.stages = std::move(stages);
  options = complete(options);
  change_parameters(state, model_of_stage(options, 0));
  return state;
}

}  // namespace

double wide_enough(const RunOptions& options, double cell_width) {
  for (std::size_t stage = 0; stage < options.stages.size(); ++stage)
    cell_width = std::max(cell_width, narrowest_cell(make_system(model_of_stage(options, stage))));
  return cell_width;
}

PreparedRun prepare(RunOptions options, const Notify& note) {
  PreparedRun prepared;
  System system;
  if (starts_from_file(options.init)) {
    LastFrame frame = read_last_frame_of({options.init}, start_reading(options, note));
    require_memory(frame.snapshot.positions.size());
    system = prepared.state.emplace(staged_state_from(frame, options, note)).system;
    options.init = std::filesystem::absolute(options.init).lexically_normal();
    if (frame.parameters) prepared.borrowed = std::move(frame.snapshot);
  } else {
    options.init = lower_case(options.init);
    if (options.hints.diameter || !options.hints.columns.empty()) {
      throw InputError(
          "--diameter and --columns describe a file for --init; in a run, species A has diameter "
          "1");
    }
    if (std::error_code ignored; note && std::filesystem::exists(options.init, ignored)) {
      note(fmt::format("--init {0} makes a new start; for the file or folder, write ./{0}",
                       options.init));
    }
    if (options.box) fill_box(options, note);
    options = complete(options);
    system = make_system(model_of_stage(options, 0));
    require_memory(*options.disks);
    start_called(options.init)->check(system.parameters);
  }
  warn_of_empty_cells(system, plan_engine(system, options.engine).info, note);
  for (std::size_t stage = 1; stage <= options.stages.size(); ++stage)
    plan_engine(make_system(model_of_stage(options, stage)), options.engine);
  warn_of_stray_obstacles(system, note);
  for (const std::string& warning : asked_in_vain(select_measurements(options))) {
    if (note) note("warning: " + warning);
  }
  if (options.stages.empty()) warn_of_idle_options(system.parameters, note);
  prepared.options = std::move(options);
  return prepared;
}

State PreparedRun::first_state(const Notify& note) && {
  if (state) return std::move(*state);
  const NamedStart& start = *start_called(options.init);
  if (note && start.remark != nullptr) note(start.remark(model_of_stage(options, 0)));
  return start.make(model_of_stage(options, 0));
}

int use_threads(std::optional<int> wanted, const Notify& note) {
  const int cores = available_cores();
  if (wanted == 0) throw InputError("--threads must be from 1 to 4096, not 0");
  if (wanted > cores && note) {
    note(fmt::format("using {} threads, not {}: no more cores are available", cores, *wanted));
  }
  const int threads = std::min(wanted.value_or(default_threads()), cores);
  omp_set_num_threads(threads);
  return threads;
}

}  // namespace activedisks
