#pragma once

// A round is what the device does in one go for all the systems that share it. It opens, makes some
// sweeps, and closes. Each list of tasks below is one launch, or a few, however long it is.

#include <map>
#include <vector>

#include "kernels/cuda/tasks.hpp"

namespace activedisks::gpu {

template <class Task>
void append(std::vector<Task>& tasks, const std::vector<Task>& more) {
  tasks.insert(tasks.end(), more.begin(), more.end());
}

/// In the order in which they are done, as is the closing.
struct Opening {
  /// Of disks that are to be dealt again.
  std::vector<Sampling> samplings;
  /// Uploads, and the clearing of memory.
  std::vector<Transfer> transfers;
  std::vector<Dealing> dealings;
  std::vector<Regrouping> regroupings;

  void add(const Opening& more) {
    append(samplings, more.samplings);
    append(transfers, more.transfers);
    append(dealings, more.dealings);
    append(regroupings, more.regroupings);
  }
  void clear() { samplings.clear(), transfers.clear(), dealings.clear(), regroupings.clear(); }
};

struct Closing {
  std::vector<Comparison> comparisons;
  /// They have no `starts` yet.
  std::vector<FrameView> frames;
  /// Downloads.
  std::vector<Transfer> transfers;

  void add(const Closing& more) {
    append(comparisons, more.comparisons);
    append(frames, more.frames);
    append(transfers, more.transfers);
  }
  void clear() { comparisons.clear(), frames.clear(), transfers.clear(); }
};

/// The systems of one kind that make sweeps.
struct Sweepers {
  /// In the order in which a launch starts them.
  std::vector<BoardView> views;
  /// Those of the system that makes the most.
  std::uint64_t sweeps = 0;
  std::uint32_t tile_bytes = 0;
};

struct Round {
  Opening opening;
  std::map<SweepKind, Sweepers> sweepers;
  /// After the sweeps.
  std::vector<Sampling> samplings;
  Closing closing;

  /// It keeps its memory for the next round.
  void clear() {
    opening.clear();
    for (auto& [kind, some] : sweepers) some.views.clear(), some.sweeps = some.tile_bytes = 0;
    samplings.clear();
    closing.clear();
  }
};

}  // namespace activedisks::gpu
