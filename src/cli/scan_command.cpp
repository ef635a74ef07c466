#include <fmt/format.h>

#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "cli/signals.hpp"
#include "engines/machine.hpp"
#include "scan/forecast.hpp"
#include "scan/idleness.hpp"
#include "scan/queue.hpp"
#include "scan/table.hpp"
#include "scan/workers.hpp"
#include "settings/lengths.hpp"
#include "settings/units.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

/// Shard N of N is shard 0, so job arrays may count from either 0 or 1.
void read_shard(const std::string& text, ScanOptions& options) {
  const std::size_t slash = text.find('/');
  if (slash != std::string::npos) {
    options.shard = to_count("--shard", text.substr(0, slash));
    options.shards = to_count("--shard", text.substr(slash + 1));
  }
  if (slash == std::string::npos || options.shards == 0 || options.shard > options.shards) {
    throw InputError("--shard must be I/N, with I from 0 to N - 1 or from 1 to N, not '" + text +
                     "'");
  }
  options.shard %= options.shards;
}

void print_forecast(const ScanPlan& plan, const ScanOptions& options) {
  const Forecast forecast;
  double seconds = 0;
  double bytes = 0;
  std::size_t waiting = 0;
  fmt::print("{:<52}{:>10}{:>12}{:>14}{:>11}\n", "point", "warm-up", "sweeps", "core time", "disk");
  for (const std::size_t index : shard_of(plan, options)) {
    const ScanPoint& point = plan.points[index];
    const bool finished = !options.out.empty() && is_finished(point, options.out);
    const auto [warmup, measured] = expected_lengths(point.options);
    const StoppingOptions& stopping = point.options.stopping;
    fmt::print("{:<52}{:>10}{:>12}{:>14}{:>8.1f} MB\n", point.name,
               fmt::format("{}{}", *stopping.automatic_warmup ? "~" : "", warmup),
               fmt::format("{}{}", stopping.precision ? "~" : "", measured),
               finished ? "finished" : duration_text(forecast.seconds(point)),
               Forecast::bytes(point) / 1e6);
    if (finished) continue;
    seconds += forecast.seconds(point);
    bytes += Forecast::bytes(point);
    ++waiting;
  }
  const int cores = std::max(1, options.threads.value_or(default_threads()));
  fmt::print("\n{} points to run. Estimate: {} on {} CPU cores like these, and {:.1f} MB.\n",
             waiting, duration_text(seconds / cores), cores, bytes / 1e6);
  suggest_event_engine(plan, [](const std::string& line) { fmt::print("Or: {}.\n", line); });
}

Status print_outcome(const ScanOutcome& outcome, const std::filesystem::path& out) {
  fmt::print("{} points finished, {} were already, {} failed, {} are unfinished.\n",
             outcome.finished, outcome.already_finished, outcome.failures.size(),
             outcome.unfinished);
  fmt::print("The table is {0}/scan.csv. For figures: activedisks plot {0}\n", out.string());
  if (outcome.unfinished > 0) fmt::print("Run the same command again to continue.\n");
  std::fflush(stdout);
  for (const std::string& warning : outcome.warnings) fmt::print(stderr, "warning: {}\n", warning);
  for (const std::string& failure : outcome.failures) fmt::print(stderr, "failed: {}\n", failure);
  if (outcome.halted) {
    fmt::print(stderr, "That left CUDA unable to go on, so the other points there were saved.\n");
  }
  // A job that requeues itself must go on for the other points, unless it would only halt again.
  if (outcome.unfinished > 0 && !outcome.halted) return Status::stopped_early;
  return outcome.failures.empty() ? Status::done : Status::failed;
}

}  // namespace

Status scan_command(Words words) {
  const Syntax syntax{
      .command = "scan",
      .description =
          "Run every point of a scan file: a run file with lists or ranges in place of values.\n"
          "Running it again skips finished points, resumes broken ones and adds new ones.",
      .operands = {"FILE.toml"},
      .synopsis = "--out DIR",
      .flags = {{"out", "DIR", "Folder for the points and the table"},
                {"dry-run", "", "List the points, with an estimate of their time and disk space"},
                {"shard", "I/N", "Run only the I-th of N even shares, for a job array"},
                {"threads", "T", "Cores to use (default: all); under MPI, for each rank"},
                {"ensemble", "",
                 "Give the points cells that suit a GPU which they share (default: if there is "
                 "one, and work enough for it); --ensemble=false keeps small points on the cores"},
                {"max-time", "TIME", find_setting("max_time").help},
                {"quiet", "", "Print nothing for each point"}}};
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const bool dry_run = arguments->take_switch("dry_run");
  Console console(arguments->take_switch("quiet"));
  ScanOptions options;
  if (const auto shard = arguments->take("shard")) read_shard(*shard, options);
  if (const auto wanted = arguments->take("ensemble"))
    options.ensemble = to_flag("--ensemble", *wanted);
  const RunOptions given = to_options(arguments->values);
  options.out = given.out;
  options.threads = given.engine.threads;
  options.max_time = given.max_time;

  // A rank that cannot read the file must not leave the others waiting for it.
  const std::unique_ptr<Workers> job = dry_run ? nullptr : join_workers();
  const ScanPlan plan = read_scan(arguments->operands[0]);
  if (dry_run) return print_forecast(plan.for_folder(options.out), options), Status::done;
  catch_stop_signals();
  const ScanOutcome outcome =
      scan(plan, options, {.note = console.notifier(), .should_stop = stop_requested});
  return outcome.is_leader ? print_outcome(outcome, options.out) : Status::done;
}

}  // namespace activedisks::cli
