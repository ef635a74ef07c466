#include "engines/machine.hpp"

#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "activedisks/engine.hpp"

namespace activedisks {
namespace {

namespace fs = std::filesystem;

/// The n-th number in a file. "max" and −1 both mean no limit.
std::optional<double> limit_in(const fs::path& file, int n = 0) {
  std::ifstream stream(file);
  double value = 0;
  for (int i = 0; i <= n; ++i) stream >> value;
  return stream && value > 0 ? std::optional(value) : std::nullopt;
}

void tighten(std::optional<double>& limit, std::optional<double> other) {
  if (other) limit = std::min(limit.value_or(*other), *other);
}

void tighten_from(ContainerLimits& limits, const fs::path& group) {
  const auto ratio = [](std::optional<double> quota, std::optional<double> period) {
    return quota && period ? std::optional(*quota / *period) : std::nullopt;
  };
  tighten(limits.cores, ratio(limit_in(group / "cpu.max"), limit_in(group / "cpu.max", 1)));
  tighten(limits.cores,
          ratio(limit_in(group / "cpu.cfs_quota_us"), limit_in(group / "cpu.cfs_period_us")));
  tighten(limits.bytes, limit_in(group / "memory.max"));
  tighten(limits.bytes, limit_in(group / "memory.limit_in_bytes"));
}

const ContainerLimits& own_limits() {
  static const ContainerLimits limits = container_limits();
  return limits;
}

}  // namespace

ContainerLimits container_limits(const fs::path& root) {
  ContainerLimits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is id:controllers:path. A limit on any group along the path applies.
  for (std::string id, controllers, path; std::getline(memberships, id, ':') &&
                                          std::getline(memberships, controllers, ':') &&
                                          std::getline(memberships, path);) {
    fs::path group = root / "sys/fs/cgroup" / controllers;
    tighten_from(limits, group);
    for (const fs::path& name : fs::path(path).relative_path()) tighten_from(limits, group /= name);
  }
  return limits;
}

int available_cores() {
  const double cores = omp_get_num_procs();
  return static_cast<int>(std::min(cores, std::ceil(own_limits().cores.value_or(cores))));
}

int default_threads() {
  // Of a list, the first is for the outermost level. OpenMP itself warns of a malformed value.
  const char* setting = std::getenv("OMP_NUM_THREADS");
  const long wanted = setting != nullptr ? std::strtol(setting, nullptr, 10) : 0;
  return wanted > 0 ? static_cast<int>(std::min<long>(wanted, available_cores()))
                    : available_cores();
}

std::uint64_t available_memory() {
  std::optional<double> bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  tighten(bytes, own_limits().bytes);
  if (rlimit limit{}; getrlimit(RLIMIT_AS, &limit) == 0) {
    tighten(bytes, static_cast<double>(limit.rlim_cur));
  }
  return static_cast<std::uint64_t>(*bytes);
}

std::string processor_name() {
  std::ifstream processors("/proc/cpuinfo");
  for (std::string line; std::getline(processors, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
}

}  // namespace activedisks
