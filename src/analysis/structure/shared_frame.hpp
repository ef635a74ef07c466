#pragma once

#include <any>
#include <map>
#include <optional>
#include <string>

#include "activedisks/clusters.hpp"
#include "analysis/structure/sorted_disks.hpp"
#include "analysis/structure/strips.hpp"

namespace activedisks::structure {

/// A snapshot, and the work on it that its measurements share. Each part is done when it is first
/// asked for, and only then. The snapshot must outlive it.
class SharedFrame {
 public:
  SharedFrame(const Snapshot& snapshot, double contact_gap);

  const Snapshot& snapshot() const { return snapshot_; }
  double contact_distance() const { return contact_distance_; }

  /// For finding neighbours.
  const SortedDisks& disks();
  /// The same disks, with the true sides even where the box does not repeat.
  const SortedDisks& in_box();
  const Strips& strips();
  /// Labelled by place in `disks`.
  const Clusters& clusters();
  /// The same, with each disk known by its id.
  Clusters clusters_by_id();

  /// What `work` gave when this name was first asked for. A frame is measured both for the means
  /// and for its row of the series, and need not be paid for twice.
  template <class Work>
  const auto& once(const std::string& name, Work work) {
    std::any& kept = kept_[name];
    if (!kept.has_value()) kept = work();
    return std::any_cast<const decltype(work())&>(kept);
  }

 private:
  const Snapshot& snapshot_;
  double contact_distance_;
  std::optional<SortedDisks> disks_;
  std::optional<SortedDisks> in_box_;
  std::optional<Strips> strips_;
  std::optional<Clusters> clusters_;
  std::map<std::string, std::any> kept_;
};

}  // namespace activedisks::structure
