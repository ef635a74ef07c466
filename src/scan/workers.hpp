#pragma once

#include <memory>

#include "scan/workshop.hpp"

namespace activedisks {

/// The processes of a scan. This one alone, unless it is an MPI rank.
class Workers {
 public:
  virtual ~Workers() = default;

  /// The outlooks of those on this machine, and the place of this one among them.
  virtual std::pair<std::vector<Outlook>, std::size_t> gather(const Outlook& own) {
    return {{own}, 0};
  }
  virtual Capacity sum(Capacity own) { return own; }

  /// The leader holds the queue.
  virtual bool is_leader() const { return true; }
  /// For the leader: answers the others' messages, and returns whether any of them is still at
  /// work.
  virtual bool serve(PointQueue& /*queue*/) { return false; }
  /// For the others: runs the points that the leader hands out.
  virtual void follow(Workshop& /*workshop*/, const RunHooks& /*hooks*/) {}
};

/// Every process of the scan must call this, and then `gather` and `sum`. If an exception destroys
/// the result, the whole job ends when this process does.
std::unique_ptr<Workers> join_workers();

}  // namespace activedisks
