#include "run/launcher.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>

namespace activedisks {

int number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::max(0, std::atoi(text)) : 0;
}

bool has_launcher() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "PMIX_RANK"},
                             [](const char* name) { return std::getenv(name) != nullptr; });
}

int copies_on_this_machine() {
  // Slurm lists the nodes' counts, as in "4(x2),3". The first stands for them all.
  return std::max({1, number_in_environment("OMPI_COMM_WORLD_LOCAL_SIZE"),
                   number_in_environment("SLURM_STEP_TASKS_PER_NODE")});
}

std::optional<std::string> launch_name() {
  const char* space = std::getenv("PMIX_NAMESPACE");
  // Within a Slurm job, mpirun's own name is the one that tells its launches apart.
  if (space != nullptr && number_in_environment("OMPI_COMM_WORLD_SIZE") > 1) {
    std::string name = space;
    std::ranges::replace(name, '/', '-');
    return name;
  }
  if (number_in_environment("SLURM_STEP_NUM_TASKS") < 2) return std::nullopt;
  // A job that is requeued keeps its id, and numbers its steps afresh.
  return fmt::format("{}.{}.{}", number_in_environment("SLURM_JOB_ID"),
                     number_in_environment("SLURM_RESTART_COUNT"),
                     number_in_environment("SLURM_STEP_ID"));
}

}  // namespace activedisks
