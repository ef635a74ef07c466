#include "scan/idleness.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>

#include "engines/engines.hpp"
#include "engines/machine.hpp"
#include "model/blank_state.hpp"
#include "run/launcher.hpp"
#include "settings/complete.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

/// Empty if the user has asked for so few.
std::string remedy_for_few_cores(int share, const ScanOptions& options) {
  std::string remedy;
  if (!options.threads && default_threads() < share) {
    remedy = " OMP_NUM_THREADS limits it: unset that, or give --threads.";
  }
  const int wanted = options.threads.value_or(cores_held() / copies_on_this_machine());
  if (available_cores() < wanted) {
    remedy += fmt::format(
        " This process is bound to {}: use `mpirun --bind-to none`, or `srun --cpu-bind=none`.",
        counted(available_cores(), "core"));
  }
  return remedy;
}

}  // namespace

void report_use(Capacity capacity, int share, bool in_ensemble, const ScanOptions& options,
                const PointQueue& queue, const Notify& note) {
  note(fmt::format("using {} and {}{}{}", counted(capacity.cores, "core"),
                   counted(capacity.gpus, "GPU"),
                   capacity.processes > 1 ? fmt::format(", on {} ranks", capacity.processes) : "",
                   in_ensemble ? ", with the cells of an ensemble" : ""));
  if (queue.empty()) return;

  if (const std::string remedy = remedy_for_few_cores(share, options);
      2 * capacity.cores <= capacity.cores_held && !remedy.empty()) {
    note(fmt::format("warning: the scan uses only {} of the {} cores that it could have.{}",
                     capacity.cores, capacity.cores_held, remedy));
  }
  if (omp_get_proc_bind() != omp_proc_bind_false) {
    note(
        "warning: OMP_PROC_BIND or OMP_PLACES pins every point to one core; unset them for a scan");
  }

  // What is idle in a scheduler's job is lost to everyone else.
  if (number_in_environment("SLURM_JOB_ID") == 0) return;
  if (const int useful = queue.useful_cores(); 2 * useful <= capacity.cores) {
    note(
        fmt::format("warning: the points that are left have work for {} of the job's {} cores. "
                    "Ask for fewer.",
                    useful, capacity.cores));
  }
  if (capacity.gpus == 0 && number_in_environment("SLURM_GPUS_ON_NODE") > 0) {
    note(
        fmt::format("warning: the scan uses none of the job's GPUs, which serve points of over {} "
                    "disks, or an --ensemble of smaller ones, if they can be opened. Ask for none, "
                    "or try `activedisks bench`.",
                    most_disks_too_few_for_a_gpu));
  }
}

void suggest_event_engine(const ScanPlan& plan, const Notify& note) {
  const auto gaining = std::ranges::count_if(plan.points, [](const ScanPoint& point) {
    return has_cells(point.options.engine.kind) &&
           gains_from_event(make_system(parameters_of(point.options)), 1);
  });
  if (gaining == 0) return;
  note(fmt::format(
      "with engine = \"event\", a core should run {} of the {} points several times as fast, "
      "with trajectories of their own",
      gaining, plan.points.size()));
}

}  // namespace activedisks
