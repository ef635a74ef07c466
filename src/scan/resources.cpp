#include "scan/resources.hpp"

#include <fmt/format.h>
#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <future>
#include <set>

#include "engines/machine.hpp"
#include "kernels/cuda/gpu.hpp"
#include "run/launcher.hpp"
#include "run/sums_check.hpp"

namespace activedisks {
namespace {

int cores_of(std::span<const Outlook> processes, const Outlook& own) {
  double cores = 0;
  for (std::size_t core = 0; core < own.cores.size(); ++core) {
    const auto can_use = [&](const Outlook& process) { return process.cores[core]; };
    if (can_use(own)) cores += 1.0 / std::ranges::count_if(processes, can_use);
  }
  const int allowed = own.cores_allowed / std::ssize(processes);
  return std::max(1, std::min(static_cast<int>(cores + 1e-6), allowed));
}

/// Every process works out the same answer: they take turns to pick a GPU that is still free.
std::vector<int> gpus_of(std::span<const Outlook> processes, const Outlook& own) {
  std::vector<int> numbers;
  std::set<std::array<char, 16>> taken;
  for (std::size_t round = 0; round < own.gpus.size(); ++round) {
    for (const Outlook& process : processes) {
      const auto seen = std::span(process.gpus).first(process.gpu_count);
      const auto pick =
          std::ranges::find_if(seen, [&](auto gpu) { return !taken.contains(gpu.uuid); });
      if (pick == seen.end()) continue;
      taken.insert(pick->uuid);
      if (&process == &own) numbers.push_back(pick->number);
    }
  }
  return numbers;
}

int cores_allowed() {
  const auto limit = static_cast<int>(std::ceil(container_limits().cores.value_or(CPU_SETSIZE)));
  // Slurm does not always confine a job to the cores that it was given.
  const int granted = number_in_environment("SLURM_CPUS_ON_NODE");
  return granted > 0 ? std::min(limit, granted) : limit;
}

/// The kernel gives a thread that asks for every core those of its control group.
int cores_without_binding() {
  const auto ask_for_all = [] {
    cpu_set_t cores;
    std::memset(&cores, 0xFF, sizeof cores);
    const bool known = sched_setaffinity(0, sizeof cores, &cores) == 0 &&
                       sched_getaffinity(0, sizeof cores, &cores) == 0;
    return known ? CPU_COUNT(&cores) : available_cores();
  };
  return std::async(std::launch::async, ask_for_all).get();
}

}  // namespace

int cores_held() {
  if (number_in_environment("SLURM_CPUS_ON_NODE") > 0) return cores_allowed();
  // Without a launcher, a narrow affinity is the user's own choice.
  return std::min(cores_allowed(), has_launcher() ? cores_without_binding() : available_cores());
}

Outlook look_around(bool for_gpus) {
  Outlook outlook;
  cpu_set_t affinity;
  const bool known = sched_getaffinity(0, sizeof affinity, &affinity) == 0;
  for (int core = 0; core < std::ssize(outlook.cores); ++core) {
    outlook.cores[core] = known ? CPU_ISSET(core, &affinity) != 0 : core < available_cores();
  }
  outlook.cores_allowed = cores_allowed();

  if (!for_gpus) return outlook;
  for (const gpu::Device& device : gpu::list_devices().devices) {
    if (outlook.gpu_count == std::ssize(outlook.gpus)) break;
    outlook.gpus[outlook.gpu_count++] = {device.number, device.uuid};
  }
  return outlook;
}

Resources share_of(std::span<const Outlook> processes, std::size_t own) {
  return {.cores = cores_of(processes, processes[own]),
          .bytes = static_cast<double>(available_memory()) / std::ssize(processes),
          .gpus = gpus_of(processes, processes[own])};
}

void open_gpus(Resources& resources, bool graphs, const Notify& note) {
  std::erase_if(resources.gpus, [&](int number) {
    std::string refusal = gpu::open_device(number, 0).refusals;
    try {
      if (refusal.empty()) require_sound_gpu({.device = number, .graphs = graphs});
    } catch (const std::runtime_error& error) {
      refusal = fmt::format("device {}: {}", number, error.what());
    }
    if (!refusal.empty() && note) note("warning: leaving out " + refusal);
    return !refusal.empty();
  });
}

void require_gpus(const ScanPlan& plan, Capacity capacity) {
  const auto insists = [](const ScanPoint& point) {
    return point.options.engine.kind == EngineKind::cuda;
  };
  if (capacity.gpus > 0 || std::ranges::none_of(plan.points, insists)) return;
  const gpu::Search search = gpu::list_devices();
  throw InputError("--engine cuda: no usable GPU: " +
                   (search.devices.empty() ? search.refusals
                                           : "none could be opened and pass its start-up check"));
}

}  // namespace activedisks
