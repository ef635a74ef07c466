#include "scan/point.hpp"

#include <fmt/format.h>

#include "engines/engines.hpp"
#include "model/blank_state.hpp"
#include "model/stopwatch.hpp"
#include "run/folder.hpp"
#include "run/prepare.hpp"
#include "scan/placement.hpp"
#include "settings/selection.hpp"

namespace activedisks {
namespace {

EngineOptions allowed_engine(const ScanPoint& point, const Allowance& allowance) {
  EngineOptions engine = point.options.engine;
  engine.threads = allowance.threads;
  engine.device = allowance.device;
  if (!engine.cell_width) engine.cell_width = allowance.cell_width;
  return engine;
}

EngineOptions engine_for(const ScanPoint& point, const Allowance& allowance, const Notify& note) {
  EngineOptions engine = allowed_engine(point, allowance);
  if (engine.kind != EngineKind::automatic || !(engine.device || suits_gpu_alone(point)))
    return engine;

  const System system = make_system(parameters_of(point.options));
  // It must not go looking for a GPU that the scan has given to another point, or to another rank.
  if (!engine.device && !available_gpus().empty()) engine.kind = EngineKind::cpu;
  if (const EnginePlan plan = plan_or_fall_back(system, engine); is_refused(plan)) {
    // The scan chose that GPU, not the user, so "auto" may still mean the CPU.
    note("warning: on the CPU, because of --device: " + plan.info.reason);
    engine.kind = EngineKind::cpu;
  }
  return engine;
}

RunSummary start_or_resume(const RunOptions& options, const RunHooks& hooks) {
  if (!has_checkpoint(options.out)) return run(options, hooks);
  return resume(options.out,
                {.sweeps = options.sweeps,
                 .engine = options.engine.kind,
                 .threads = options.engine.threads,
                 .instructions = options.engine.instructions,
                 .device = options.engine.device,
                 .graphs = options.engine.graphs,
                 .checkpoint_every = options.checkpoint_every,
                 .max_time = options.max_time,
                 .precision = options.stopping.precision,
                 .tuning = options.engine.tuning,
                 .observables = options.measure.observables,
                 .picture = options.picture},
                hooks);
}

}  // namespace

double memory_of(const ScanPoint& point) {
  // The time origins matter where small points are many: some thirty frames, twice over in a
  // checkpoint. So does the fixed cost of a thread and its buffers.
  const auto tracers = static_cast<double>(*point.options.disks) / tracer_stride(point.options);
  return peak_memory(*point.options.disks) + 60 * tracers * sizeof(Vec2) + 1e6;
}

bool fits_gpu(const ScanPoint& point, const Allowance& allowance) {
  return !is_refused(plan_or_fall_back(make_system(parameters_of(point.options)),
                                       allowed_engine(point, allowance)));
}

PointOutcome run_point(const ScanPoint& point, const std::filesystem::path& out,
                       const Allowance& allowance, const std::function<bool()>& should_stop) {
  using Fate = PointOutcome::Fate;
  RunOptions options = point.options;
  options.out = out / point.name;
  options.max_time = allowance.seconds;

  std::string warnings;
  const Notify note = [&](const std::string& line) {
    if (line.starts_with("warning")) warnings += "; " + line;
  };
  const Stopwatch clock;
  try {
    options.engine = engine_for(point, allowance, note);
    // Nothing is shown before the point has ended.
    const RunSummary summary = start_or_resume(
        options, {.note = note, .should_stop = should_stop, .forewarn = [](const std::string&) {}});
    if (!summary.complete) {
      return {.fate = Fate::unfinished,
              .remark = fmt::format("stopped at sweep {}", summary.sweep),
              .was_cut_short = true};
    }
    for (const std::string& warning : summary.report.warnings) note("warning: " + warning);
    return {Fate::finished, fmt::format("{:.1f} s on {}{}", clock.seconds(),
                                        to_string(summary.engine.kind), warnings)};
  } catch (const FolderInUse& error) {
    return {Fate::unfinished, error.what()};
  } catch (const DeviceError& error) {
    return {.fate = Fate::failed,
            .remark = error.what(),
            .halts = error.ends_process(),
            .blames_gpu = true};
  } catch (const std::exception& error) {
    return {Fate::failed, error.what()};
  }
}

}  // namespace activedisks
