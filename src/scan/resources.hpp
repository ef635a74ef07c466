#pragma once

// How the processes of a scan divide a machine.

#include <array>
#include <bitset>
#include <span>
#include <vector>

#include "activedisks/scan.hpp"

namespace activedisks {

/// What one process can see of its machine. It is plain bytes, so that ranks can exchange it.
struct Outlook {
  struct Gpu {
    int number;
    /// Slurm may call a different GPU number 0 in each rank, or the same one.
    std::array<char, 16> uuid;
  };

  /// Its affinity.
  std::bitset<1024> cores;
  /// What the job's limits allow all the processes of the machine together.
  int cores_allowed = 0;
  std::array<Gpu, 64> gpus{};
  int gpu_count = 0;
};

/// It opens no GPU, and lists them only if asked to.
Outlook look_around(bool for_gpus);

/// What one process may use.
struct Resources {
  int cores = 1;
  double bytes = 0;
  std::vector<int> gpus;
};

/// A core is split among those that can run on it. A GPU goes to one of those that see it, since in
/// exclusive-process mode the others could not even open it.
Resources share_of(std::span<const Outlook> processes, std::size_t own);

/// Drops, with a warning, the GPUs that cannot be opened, as when another job holds them. It also
/// drops those that fail their start-up check, which would otherwise fail hundreds of points.
void open_gpus(Resources& resources, bool graphs, const Notify& note);

/// Over all the processes of a scan.
struct Capacity {
  int cores = 0;
  int gpus = 0;
  int processes = 1;
  /// What they could have, if nothing bound or limited them.
  int cores_held = 0;
};

/// The cores of this machine that the job holds for all its processes, whichever this is bound to.
int cores_held();

/// Throws InputError if a point insists on a GPU, and there is none.
void require_gpus(const ScanPlan& plan, Capacity capacity);

}  // namespace activedisks
