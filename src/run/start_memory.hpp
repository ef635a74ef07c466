#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/imprints.hpp"

namespace activedisks {

/// Whether the model is one of equal, passive disks, at a density where they are known to freeze.
bool is_solid_in_equilibrium(const Parameters& model);

/// Gathers the evidence that a run has forgotten its start. A frozen state shows no drift, so the
/// absence of drift is none.
class StartMemory {
 public:
  /// Any crystal in a start that was `grown` by compression has defects that nobody chose. Its
  /// sweeps count from the start, which the run's clock has at `first_sweep`.
  StartMemory(const System& system, bool grown, std::uint64_t first_sweep = 0)
      : system_(system), grown_(grown), first_sweep_(first_sweep) {}

  /// Until one of these is called, the start is unknown, and cannot be seen to be forgotten.
  void remember(const State& start);
  /// For a run whose states in between have gone unseen.
  void recall(const State& start, const State& now);
  bool knows_start() const { return knows_start_; }

  /// Whether a look could add to the evidence.
  bool is_watching() const { return knows_start_ && !is_forgotten(); }
  void look(std::uint64_t sweep, std::span<const Position> positions);

  bool is_forgotten() const { return neighbours_done_ && waves_done_ && settled_; }
  /// The sweeps in which the state would forget twice over, or zero until it has forgotten.
  std::uint64_t renewal_time() const;
  /// Whether a wave is still frozen, the profile has yet to settle, or by this sweep the pairs were
  /// not halfway to parting.
  bool was_stuck_at(double sweep) const;
  /// Whether the disks keep their neighbours, as they should.
  bool is_crystal() const { return neighbours_done_ && should_be_solid(); }
  /// Once it is forgotten: what shows that, and for which results.
  std::vector<std::string> evidence() const;
  /// Until then: what is lacking.
  std::string what_remains() const;

  void transfer(Archive& archive);

 private:
  /// Order that lasts proves nothing elsewhere, since a hot crystal may take long to melt.
  bool should_be_solid() const { return is_solid_in_equilibrium(system_.parameters); }
  bool gathers() const { return system_.parameters.environment().gathers_disks(); }
  /// Whether the disks might heap up against the obstacles, with no height to show it.
  bool may_heap() const;
  void look_at_neighbours(const State& now);
  void look_at_places(const State& now);

  System system_;
  bool grown_;
  std::uint64_t first_sweep_;
  bool knows_start_ = false;

  /// A start may fall apart once, and then freeze. So its successor's pairs must part too.
  std::uint64_t partings_left_ = 2;
  ClosePairs pairs_;
  double parted_ = 0;
  std::optional<std::uint64_t> halfway_;
  bool began_as_crystal_ = false;
  /// The sweeps at which each kind of evidence was complete. Its imprint is then dropped.
  std::optional<std::uint64_t> neighbours_done_;
  std::optional<std::uint64_t> waves_done_;
  ImposedWaves waves_;
  bool waves_stay_ = false;
  /// There is nothing to wait for unless the disks gather or may heap up.
  std::optional<std::uint64_t> settled_ = 0;
  /// One for each species that has yet to settle.
  std::vector<ImposedHeights> heights_;
  std::vector<ImposedPlaces> places_;
};

}  // namespace activedisks
