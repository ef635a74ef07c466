#include "analysis/structure/shared_frame.hpp"

#include "analysis/structure/checks.hpp"
#include "analysis/structure/labelling.hpp"

namespace activedisks {
namespace structure {

SharedFrame::SharedFrame(const Snapshot& snapshot, double contact_gap)
    : snapshot_(snapshot), contact_distance_(structure::contact_distance(contact_gap)) {}

const SortedDisks& SharedFrame::disks() {
  return disks_ ? *disks_ : disks_.emplace(snapshot_, contact_distance_);
}

const SortedDisks& SharedFrame::in_box() {
  if (snapshot_.periodic.both()) return disks();
  return in_box_ ? *in_box_ : in_box_.emplace(snapshot_, contact_distance_, snapshot_.sides());
}

const Strips& SharedFrame::strips() { return strips_ ? *strips_ : strips_.emplace(disks()); }

const Clusters& SharedFrame::clusters() {
  return clusters_ ? *clusters_ : clusters_.emplace(label_clusters(disks(), contact_distance_));
}

Clusters SharedFrame::clusters_by_id() { return in_id_order(clusters(), disks()); }

}  // namespace structure

Clusters find_clusters(const Snapshot& snapshot, double contact_gap) {
  return structure::SharedFrame(snapshot, contact_gap).clusters_by_id();
}

ClusterCensus census_of(const Snapshot& snapshot, double contact_gap) {
  return census_of(structure::SharedFrame(snapshot, contact_gap).clusters());
}

}  // namespace activedisks
