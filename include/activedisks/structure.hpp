#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/report.hpp"
#include "activedisks/snapshot.hpp"
#include "activedisks/sums.hpp"

namespace activedisks {

namespace structure {
class SharedFrame;
struct System;
struct FrameSums;
}  // namespace structure
struct Selection;

struct StructureOptions {
  /// Cluster sizes, the largest cluster and wrapping.
  bool clusters = true;
  /// Gyration radii, end-to-end lengths, fractal dimensions and spanning.
  bool shapes = false;
  bool structure_factor = false;
  bool pair_correlation = false;
  bool local_density = false;
  bool hexatic = false;
  /// Meaningful at equilibrium only.
  bool pressure = false;
  /// Disks touch when their surfaces are closer than this.
  double contact_gap = 0.1;
  /// g(r) is measured out to this distance, or to half the shorter side.
  double pair_range = 10;
  /// The local density is counted in squares of about this side.
  double density_window = 5;
  /// The packing fraction along the long side, and that of each phase if there is a slab.
  bool profile = false;
};

/// Everything measured on one frame at a time, averaged over equally spaced frames.
class StructureAnalysis {
 public:
  explicit StructureAnalysis(StructureOptions options);
  /// For the library itself. FrameAnalysis offers every measurement by name.
  static StructureAnalysis of(const Selection& selection);
  StructureAnalysis(StructureAnalysis&&) noexcept;
  StructureAnalysis& operator=(StructureAnalysis&&) noexcept;
  ~StructureAnalysis();

  /// Every frame must have the box and the number of disks of the first. A frame that is refused
  /// leaves the averages as they were.
  void add(const Snapshot& snapshot);
  /// For the library itself: a frame that may have been labelled already, with the same gap.
  void add(structure::SharedFrame& frame);

  /// For the library too: whether the measurements need only sums that a GPU makes, and those.
  bool needs_only_sums() const;
  void add(const structure::System& system, const structure::FrameSums& sums);

  /// If a frame's census is all that the measurements need: the distance between centres below
  /// which disks of diameter 1 touch. The frame itself may then stay elsewhere, as on a GPU.
  std::optional<double> census_distance() const;
  void add(Box box, const ClusterCensus& census);
  void add(double side, const ClusterCensus& census) { add(Box{side, side}, census); }

  void write_to(Report& report) const;
  /// For a caller who knows the state's past: no warning of a trend, and no error withheld.
  void write_results_to(Report& report) const;
  /// For the library itself: at least the results that a single frame can give.
  void write_means_to(Report& report) const;
  /// For the library itself: a warning for each observable, and each profile from a wall or the
  /// middle, that plainly trends.
  std::vector<std::string> unwatched_drifts() const;
  /// The running sums, not the options.
  void transfer(Archive& archive);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The measurements of a single frame.
Report measure_structure(const Snapshot& snapshot, const StructureOptions& options = {});

/// S(q) = |Σ exp(i q·r)|² / N at each wave vector, by the direct sum. A wave vector fits the box if
/// its components are multiples of 2π/Lx and 2π/Ly; any other sees the disks as wrapped into it.
std::vector<double> structure_factor(const Snapshot& snapshot, std::span<const Vec2> wave_vectors);

}  // namespace activedisks
