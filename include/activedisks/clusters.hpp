#pragma once

#include <cstdint>
#include <vector>

#include "activedisks/snapshot.hpp"
#include "activedisks/sums.hpp"

namespace activedisks {

/// The connected sets of touching disks, numbered from 0 in the order of their lowest disk.
struct Clusters {
  /// By disk: its cluster.
  std::vector<std::uint32_t> labels;
  /// By cluster: its number of disks.
  std::vector<std::uint32_t> sizes;
  /// The clusters that touch their own periodic image, in increasing order.
  std::vector<std::uint32_t> wrapping;
};

/// Two disks touch when their surfaces are closer than contact_gap.
Clusters find_clusters(const Snapshot& snapshot, double contact_gap);

ClusterCensus census_of(const Clusters& clusters);
/// The census of `find_clusters`, found more quickly.
ClusterCensus census_of(const Snapshot& snapshot, double contact_gap);

/// The extent of a cluster that has been made whole across the boundary.
struct ClusterShape {
  /// R_g² = Σ |r_i − r_centre|² / n.
  double gyration_radius = 0;
  /// ℓ = max |r_i − r_j|.
  double end_to_end = 0;
};

/// By cluster, as find_clusters numbers them. A wrapping cluster is infinite, and what it gets here
/// is the extent of one copy, laid out breadth first from its lowest disk. So to tell whether a
/// cluster spans, look in `Clusters::wrapping` too.
std::vector<ClusterShape> cluster_shapes(const Snapshot& snapshot, double contact_gap);

}  // namespace activedisks
