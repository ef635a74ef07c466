#include "activedisks/run.hpp"

#include <fmt/format.h>

#include "engines/engines.hpp"
#include "model/blank_state.hpp"
#include "run/driver.hpp"
#include "run/prepare.hpp"
#include "run/sums_check.hpp"
#include "settings/run_file.hpp"
#include "settings/selection.hpp"
#include "settings/stages.hpp"
#include "settings/starts.hpp"

namespace activedisks {
namespace {

/// Records the cell width in `options`, so that the run keeps it.
std::unique_ptr<Engine> start_engine(const State& state, RunOptions& options, int threads,
                                     const Notify& note) {
  EngineOptions wanted = options.engine;
  if (wanted.threads) wanted.threads = threads;
  if (!options.stages.empty() && !wanted.cell_width) {
    // The cells suit the run's own parameters, and not those of its first stage.
    const EngineInfo own = plan_engine(make_system(parameters_of(options)), wanted).info;
    if (own.cell_width) wanted.cell_width = wide_enough(options, *own.cell_width);
    wanted.kind = own.kind;
  }
  const EnginePlan plan = plan_engine(state.system, wanted);
  if (plan.info.kind == EngineKind::cuda) require_sound_gpu(plan.options);
  std::unique_ptr<Engine> engine = make_planned_engine(state, plan);

  const EngineInfo& info = engine->info();
  if (info.cell_width) options.engine.cell_width = info.cell_width;
  if (note) {
    if (info.kind == EngineKind::cpu && info.cell_width && wanted.threads > info.threads) {
      note(fmt::format("using {} of {} threads: the box has too few cells of this width",
                       info.threads, threads));
    }
    note(fmt::format("engine {} ({}{}){}", to_string(info.kind), info.hardware,
                     info.cell_width ? fmt::format(", cells of {:g}", *info.cell_width) : "",
                     info.reason.empty() ? "" : ", because " + info.reason));
    if (info.kind == EngineKind::cpu &&
        gains_from_event(make_system(parameters_of(options)), info.threads))
      note(
          "at this tau, --engine event should be several times as fast, with a trajectory of its "
          "own");
  }
  return engine;
}

void refuse_to_overwrite_start(const RunOptions& options) {
  if (!options.overwrite || !starts_from_file(options.init)) return;
  const std::filesystem::path start = std::filesystem::canonical(options.init);
  const bool is_result =
      is_result_file(start.filename()) && equivalent(start.parent_path(), options.out);
  if (is_result || equivalent(start, options.out)) {
    throw InputError(
        "--overwrite would remove the very run that --init names; choose another --out");
  }
}

/// Returns false if it has lost frames.
bool open_trajectory(const ResultFolder& folder, ActiveRun& run, const Notify& note) {
  std::uint64_t& frames = run.recorder->trajectory_frames;
  const std::uint64_t written = frames;
  if (run.options.trajectory_every > 0) run.trajectory = folder.open_trajectory(frames, note);
  return frames == written;
}

ActiveRun begin_run(const ResultFolder& folder, PreparedRun prepared, const Notify& note) {
  ActiveRun run{prepared.options};
  const std::optional<Snapshot> borrowed = std::move(prepared.borrowed);
  if (borrowed) run.options.init = file_names::start;
  run.threads = use_threads(run.options.engine.threads, note);
  State state = std::move(prepared).first_state(note);
  run.recorder = std::make_unique<Recorder>(run.options, state.system);
  if (!run.recorder->in_stage()) run.recorder->start_memory().remember(state);
  run.engine = start_engine(state, run.options, run.threads, note);

  folder.save_first_checkpoint(run.options, state, *run.recorder);
  if (borrowed) write_snapshot(folder / file_names::start, *borrowed);
  write_config(folder / file_names::config, run.options);
  open_trajectory(folder, run, note);
  return run;
}

/// Checkpoints of formats 1 and 2 hold nothing of the start, so it is made or read again.
void recall_start(const std::filesystem::path& folder, ActiveRun& run, const State& now) {
  RunOptions options = run.options;
  if (start_called(options.init) == nullptr) options.init = folder / options.init;
  options.engine = {.kind = EngineKind::sequential};
  try {
    const State start = prepare(options).first_state();
    // A file's disks set the random key, so this shows that they are the same.
    if (start.system == now.system) run.recorder->start_memory().recall(start, now);
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the run will say that it is lost.
  }
}

ActiveRun take_up_run(const ResultFolder& folder, Checkpoint start, const Settings& stored,
                      const Notify& note) {
  if (note) note(fmt::format("resuming at sweep {}", start.state.sweep));
  ActiveRun run{std::move(start.options), std::move(start.recorder), nullptr, start.state.sweep};
  run.threads = use_threads(run.options.engine.threads, note);
  run.engine = start_engine(start.state, run.options, run.threads, note);

  if (!run.recorder->in_stage() && !run.recorder->start_memory().knows_start())
    recall_start(run.options.out, run, start.state);

  const bool has_every_frame = open_trajectory(folder, run, note);
  if (!has_every_frame || to_settings(run.options) != stored ||
      !exists(folder / file_names::checkpoint)) {
    // Twice, so that the fallback knows of the change too.
    for (int copy = 0; copy < 2; ++copy)
      folder.save_checkpoint(run.options, start.state, *run.recorder);
  }
  write_config(folder / file_names::config, run.options);
  return run;
}

}  // namespace

RunSummary run(const RunOptions& options, const RunHooks& hooks) {
  const Stopwatch clock;
  require_functions(options.measure.observables);
  PreparedRun prepared = prepare(options, hooks.note);
  const ResultFolder folder(options.out);
  if (!options.overwrite) folder.require_no_results();
  refuse_to_overwrite_start(options);
  ActiveRun active = begin_run(folder, std::move(prepared), hooks.note);
  return drive(folder, std::move(active), clock, hooks);
}

RunSummary resume(const std::filesystem::path& folder, const ResumeOptions& options,
                  const RunHooks& hooks) {
  const Stopwatch clock;
  if (!is_directory(folder))
    throw InputError(fmt::format("{} is not a run folder", folder.string()));
  const ResultFolder locked(folder);
  Checkpoint start = locked.load_checkpoint(hooks.note);
  require_functions(options.observables);
  start.supply(options.observables);

  RunOptions& resumed = start.options;
  const Settings stored = to_settings(resumed);
  if (options.sweeps || options.precision) {
    resumed.sweeps = options.sweeps;
    resumed.stopping.precision = options.precision;
    if (!options.precision) resumed.stopping.until.clear();
  }
  resumed.checkpoint_every = options.checkpoint_every.value_or(resumed.checkpoint_every);
  resumed.picture = options.picture.value_or(resumed.picture);
  resumed.max_time = options.max_time;
  resumed.out = folder;
  resumed.engine = {.kind = options.engine.value_or(resumed.engine.kind),
                    .cell_width = resumed.engine.cell_width,
                    .threads = options.threads,
                    .instructions = options.instructions,
                    .device = options.device,
                    .graphs = options.graphs,
                    .tuning = options.tuning};
  resumed = complete(resumed);
  const std::uint64_t sweep = start.recorder->history().sweep();
  const std::uint64_t measured = sweep - std::min(sweep, start.recorder->warmup().value_or(sweep));
  if (resumed.sweeps.value_or(measured) < measured) {
    throw InputError(fmt::format(
        "--sweeps is the new total, so it must be at least the {} measured so far", measured));
  }
  plan_engine(start.state.system, resumed.engine);

  ActiveRun active = take_up_run(locked, std::move(start), stored, hooks.note);
  return drive(locked, std::move(active), clock, hooks);
}

}  // namespace activedisks
