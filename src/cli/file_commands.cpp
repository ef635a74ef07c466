#include <fmt/format.h>

#include "activedisks/clusters.hpp"
#include "activedisks/measure.hpp"
#include "cli/arguments.hpp"
#include "cli/commands.hpp"
#include "cli/console.hpp"
#include "run/source.hpp"

namespace activedisks::cli {

Status export_command(Words words) {
  Syntax syntax{.command = "export",
                .description =
                    "Write the latest state of a run folder, or the last frame of any file,\n"
                    "in the format that FILE names: .gsd, .xyz, .lammpstrj or .csv.",
                .operands = {"DIR", "FILE"},
                .flags = {{"overwrite", "", "Replace FILE if it exists"}}};
  auto arguments = parse(syntax.with_reading(), words);
  if (!arguments) return Status::done;

  const std::filesystem::path file = arguments->operands[1];
  arguments->guard_file(file);
  Console console;
  const LastFrame frame =
      read_last_frame_of({arguments->operands[0]}, arguments->take_reading(console.notifier()));
  const Environment& around = frame.snapshot.environment;
  if (frame.snapshot.periodic != around.periodic())
    console.notifier()("warning: the box is written as a periodic one");
  if (!around.is_empty() && lower_case(file.extension().string()) != ".gsd")
    console.notifier()("warning: only a .gsd file keeps the forces, the walls and the obstacles");
  const bool free = frame.parameters && !frame.parameters->interacting();
  write_snapshot(
      file, frame.snapshot,
      free ? Clusters().labels : find_clusters(frame.snapshot, frame.contact_gap).labels);
  fmt::print("Wrote {} disks to {}; the box has {}\n", frame.snapshot.positions.size(),
             file.string(), describe(frame.snapshot.sides()));
  return Status::done;
}

Status analyze_command(Words words) {
  Syntax syntax{
      .command = "analyze",
      .description =
          "Measure a configuration or trajectory (GSD, XYZ, LAMMPS or a table, perhaps gzipped),\n"
          "a series of such files, a checkpoint or a run folder. By default it measures "
          "everything.",
      .operands = {"FILE..."},
      .synopsis = "--out DIR",
      .flags = {{"skip", "FRAMES", "Frames to leave out at the start", "Input"},
                {"tau", "T", "The persistence time, if known; 0 allows the pressure", "Input"}}};
  syntax.with_reading()
      .with_settings(measure_keys())
      .with_settings({"out", "overwrite", "threads"});
  auto arguments = parse(syntax, words);
  if (!arguments) return Status::done;

  const std::uint64_t skip = arguments->take_count("skip").value_or(0);
  const ReadOptions reading = arguments->take_reading({});
  const RunOptions given = to_options(arguments->values);
  Console console;
  print_report(analyze({.source = arguments->operands[0],
                        .out = given.out,
                        .overwrite = given.overwrite,
                        .box = reading.box,
                        .persistence_time = given.persistence_time,
                        .skip = skip,
                        .threads = given.engine.threads,
                        .measure = given.measure,
                        .aspect = reading.aspect,
                        .hints = reading.hints,
                        .more_files = {arguments->operands.begin() + 1, arguments->operands.end()}},
                       console.notifier()));
  fmt::print("The results are in {}\n", given.out.string());
  return Status::done;
}

}  // namespace activedisks::cli
