#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/run.hpp"
#include "activedisks/series.hpp"
#include "analysis/transient.hpp"
#include "run/start_memory.hpp"

namespace activedisks {

/// The transient of one result.
struct Drift {
  std::string key;
  Transient transient;
};

/// The acceptance and the cluster sizes since the first sweep, warm-up included. They relax last,
/// whatever else is measured, so they tell whether the state still changes. If a force gathers the
/// disks, it follows the potential energy of each species too. It keeps the memory of
/// the start too. If the run has stages, its first sweep and its start are where they end.
class History {
 public:
  /// It starts later than sweep 0 only from a checkpoint of format 1, which holds no history.
  History(const RunOptions& options, const System& system, bool with_clusters, std::uint64_t sweep);

  /// Between samples: a multiple of --sample-every, so that the measurements can share them.
  std::uint64_t interval() const { return interval_; }
  std::uint64_t next_sample(std::uint64_t sweep) const;
  bool with_clusters() const { return with_clusters_; }
  bool reaches_back_to(std::uint64_t sweep) const { return first_sweep_ <= sweep; }

  StartMemory& start() { return start_; }
  const StartMemory& start() const { return start_; }
  /// Whether the run began under release 0.2 or earlier, and so must keep to the lengths that were
  /// decided without any evidence, and from every error as it came out.
  bool keeps_old_lengths() const { return keeps_old_lengths_; }

  /// Whether the sample at this sweep is compared with the start. That is eight times an octave.
  bool needs_positions(std::uint64_t sweep) const;
  /// Whether it needs at least the positions of the tracers.
  bool needs_tracers(std::uint64_t sweep) const;
  /// Every leg's outcome, in order. It needs the census if it ends at `next_sample`.
  void add(std::uint64_t sweep, const Sample& sample);
  std::uint64_t sweep() const { return sweep_; }

  /// What the start leaves in means from one sweep to another, which may lie ahead. Empty if there
  /// are too few samples to tell.
  std::vector<Drift> drifts(std::uint64_t from, std::uint64_t to) const;
  /// The same for the time to come, from the recent samples alone. Growth without end fits 1 / t so
  /// badly over a longer stretch that the misfit would pass for noise.
  std::vector<Drift> recent_drifts() const;
  /// Adds the drifts to the errors of the results, which are means from the sweep `from` until now.
  void widen_errors(Report& report, std::uint64_t from) const;
  /// Whether this result's slow part is among those that are fitted, and so is in its error.
  static bool allows_for(const std::string& key);
  /// The weighted cluster size over the last half, or 1 if it is not known.
  double recent_cluster_size() const;
  /// For how many sweeps a second large cluster has kept its size.
  std::uint64_t age_of_second_drop() const { return sweep_ - second_drop_since_; }

  void transfer(Archive& archive);

 private:
  enum Watched : std::size_t { acceptance, mean_size, weighted_size, energy_a, energy_b, watched };

  bool is_sample(std::uint64_t sweep) const { return sweep > 0 && next_sample(sweep - 1) == sweep; }
  std::string key_of(std::size_t series) const;
  void add_census(const ClusterCensus& census);
  void add_energies(std::span<const Position> positions);
  std::vector<Drift> fit_since(double sweep, std::uint64_t from, std::uint64_t to) const;

  Parameters model_;
  Box box_;
  bool gathers_;
  std::uint32_t tracer_stride_;
  std::uint64_t interval_;
  /// Samples fall this far past the multiples of the interval.
  std::uint64_t phase_;

  bool with_clusters_;
  std::uint64_t first_sweep_;
  std::uint64_t sweep_;
  /// Since the last sample.
  Counters recent_;
  std::array<Series, watched> series_;
  double second_drop_ = 0;
  std::uint64_t second_drop_since_;
  StartMemory start_;
  bool keeps_old_lengths_ = false;
};

}  // namespace activedisks
