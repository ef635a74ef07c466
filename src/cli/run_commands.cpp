#include <fmt/format.h>
#include <malloc.h>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/signals.hpp"
#include "run/source.hpp"
#include "settings/lengths.hpp"
#include "settings/request.hpp"
#include "settings/stages.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

Flag quiet_flag() {
  return {"quiet", "", "Print no progress, only results and warnings", "Output"};
}

std::string length_text(const RunSummary& summary) {
  const RunOptions& options = summary.options;
  if (!decides_for_itself(options))
    return fmt::format("{} of {} sweeps", summary.sweep,
                       staged_sweeps(options) + options.warmup + *options.sweeps);
  return fmt::format("{}, {} sweeps of {}warm-up and {} measured",
                     summary.steady ? "steady" : "not steady", summary.warmup_sweeps,
                     options.stages.empty() ? "" : "stages and ",
                     summary.sweep - summary.warmup_sweeps);
}

/// The options of the model that were given beyond the paper's.
std::string extras_text(const RunOptions& options) {
  std::string text;
  for (const std::string& key : extra_model_keys()) {
    const Setting& setting = find_setting(key);
    const std::optional<std::string> value = setting.write(options);
    if (!value) continue;
    if (setting.type == Setting::Type::rows) {
      text += ", " + counted(options.obstacles->list().size(), "obstacle");
    } else {
      text += fmt::format(", {} = {}", key,
                          setting.type == Setting::Type::number
                              ? fmt::format("{:g}", to_number(key, *value))
                              : *value);
    }
  }
  return text;
}

void print_summary(const RunSummary& summary) {
  const RunOptions& options = summary.options;
  fmt::print("{} disks, phi = {:g}, tau = {:g}, eta = {:g}{}: {}", *options.disks,
             *options.packing_fraction, *options.persistence_time, *options.translational_noise,
             extras_text(options), length_text(summary));
  if (summary.engine_seconds > 0) {
    fmt::print(" at {:.2e} trials/s",
               static_cast<double>(summary.counters.trials) / summary.engine_seconds);
  }
  fmt::print("\n");
  for (const std::string& line : summary.evidence) fmt::print("Evidence: {}.\n", line);
  if (summary.complete || summary.sweep > summary.warmup_sweeps)
    print_report(summary.report, options.stopping.until);
  if (summary.complete) {
    fmt::print("The results are in {0}{1}. For figures: activedisks plot {0}\n",
               options.out.string(), options.picture ? ", with snapshot.png" : "");
  } else {
    fmt::print("Stopped early. Continue with: activedisks resume {}\n", options.out.string());
  }
}

/// A large run makes arrays of the same few sizes again and again. Left to itself, glibc gives each
/// back to the system, which must then clear and map every page afresh.
void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, -1);
#endif
}

Status supervise(bool quiet, const std::function<RunSummary(const RunHooks&)>& simulate) {
  keep_freed_memory();
  catch_stop_signals();
  Console console(quiet);
  const RunSummary summary =
      simulate({.note = console.notifier(),
                .progress = [&](const Progress& progress) { console.show(progress); },
                .should_stop = stop_requested});
  console.erase_bar();
  print_summary(summary);
  return summary.complete ? Status::done : Status::stopped_early;
}

}  // namespace

Status run_command(Words words) {
  Syntax syntax{
      .command = "run",
      .description =
          "Simulate, measure, and write the results to a folder.\n"
          "Without --sweeps, it warms up until steady and measures until precise.\n"
          "Lengths are in diameters, and counts may be written like 1e6. -N is --disks.",
      .operands = {"[FILE.toml]"},
      .synopsis = "--disks N --phi F --tau T --out DIR",
      .flags = {{"config", "FILE.toml", "The same as FILE.toml: options that flags override"}}};
  for (const Setting& setting : run_settings()) syntax.with_settings({setting.key});
  syntax.flags.push_back(quiet_flag());
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const bool quiet = arguments->take_switch("quiet");
  std::optional<std::string> config = arguments->take("config");
  if (!arguments->operands.empty()) {
    const std::string& file = arguments->operands[0];
    if (config) throw InputError(fmt::format("give one run file, not {} and {}", file, *config));
    if (!lower_case(file).ends_with(".toml") && !std::filesystem::is_regular_file(file)) {
      throw InputError(fmt::format("unexpected '{}', which is no run file; see --help", file));
    }
    config = file;
  }
  const RunOptions options = requested_run(arguments->values, tau_of_run, config);
  return supervise(quiet, [&](const RunHooks& hooks) { return run(options, hooks); });
}

Status resume_command(Words words) {
  Syntax syntax{
      .command = "resume",
      .description = "Continue or extend a run, to the same bits as if it had never stopped.",
      .operands = {"DIR"},
      .flags = {
          {"sweeps", "TOTAL", "A new total of measured sweeps; with --precision, a cap", "Length"},
          {"precision", "P", "Go on until the relative error is this", "Length"},
          {"engine", "NAME", "auto, cuda, cpu, sequential or event (default: as before)", "Engine"},
          quiet_flag()}};
  syntax.with_settings({"checkpoint_every", "max_time", "picture", "threads", "simd"})
      .with_settings(gpu_keys());
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const bool quiet = arguments->take_switch("quiet");
  const ResumeOptions options =
      requested_resume(arguments->operands[0], arguments->values, tau_of_run);
  return supervise(
      quiet, [&](const RunHooks& hooks) { return resume(arguments->operands[0], options, hooks); });
}

}  // namespace activedisks::cli
