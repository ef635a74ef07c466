#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <new>
#include <vector>

#include "activedisks/errors.hpp"
#include "activedisks/version.hpp"
#include "cli/commands.hpp"
#include "kernels/cuda/gpu.hpp"
#include "settings/values.hpp"

namespace activedisks::cli {
namespace {

struct Command {
  const char* name;
  const char* summary;
  Status (*perform)(Words);
};

constexpr Command commands[] = {
    {"run", "Simulate, measure, and write the results to a folder", run_command},
    {"resume", "Continue or extend a run", resume_command},
    {"plot", "Draw the figures of a run, an analysis or a scan", plot_command},
    {"export", "Write a run's latest state as GSD, XYZ, a LAMMPS dump or CSV", export_command},
    {"analyze", "Measure a configuration or trajectory from any program", analyze_command},
    {"render", "Draw the disks as a picture or a movie", render_command},
    {"scan", "Run a grid of parameters, on all cores or on MPI ranks", scan_command},
    {"validate", "Check each engine against theory and against the others", validate_command},
    {"bench", "Measure each engine's trials per second", bench_command}};

void print_overview(std::FILE* stream) {
  fmt::print(stream,
             "Kinetic Monte Carlo of self-propelled hard disks (Levis and Berthier, 2014).\n\n"
             "Usage: activedisks COMMAND [options]\n\n");
  for (const Command& command : commands)
    fmt::print(stream, "  {:<10}{}\n", command.name, command.summary);
  fmt::print(
      stream,
      "\nFor example:\n"
      "  activedisks run --disks 1e5 --phi 0.12 --tau 100 --warmup 50tau --sweeps 50tau --out out\n"
      "  activedisks plot out\n\n"
      "`activedisks COMMAND --help` lists a command's options.\n"
      "Exit status: 0 done, 1 failed, 2 bad input, 3 stopped early and can be resumed.\n");
}

Status dispatch(Words words) {
  if (words.empty()) return print_overview(stderr), Status::bad_input;
  require_text("the command", words.front());
  const std::string name = lower_case(words.front());
  if (name == "--help" || name == "-h" || name == "help")
    return print_overview(stdout), Status::done;
  if (name == "--version")
    return fmt::print("activedisks {}\n{}\n", version(), gpu::describe_build()), Status::done;

  std::vector<std::string> names;
  for (const Command& command : commands) {
    if (name == command.name) return command.perform(words.subspan(1));
    names.emplace_back(command.name);
  }
  throw InputError(fmt::format("there is no command '{}'{}", name, suggest(name, names)));
}

Status fail(Status status, const char* cause) {
  std::fprintf(stderr, "activedisks: %s\n", cause);
  return status;
}

Status guarded(Words words) {
  try {
    return dispatch(words);
  } catch (const InputError& error) {
    return fail(Status::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Status::failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(Status::failed, error.what());
  }
}

}  // namespace
}  // namespace activedisks::cli

int main(int argc, char** argv) {
  // A file that outgrows its limit should fail like a full disk, with a message.
  std::signal(SIGXFSZ, SIG_IGN);
  const std::vector<std::string> words(argv + 1, argv + argc);
  return static_cast<int>(activedisks::cli::guarded(words));
}
