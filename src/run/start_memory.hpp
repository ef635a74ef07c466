#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "analysis/imprints.hpp"

namespace activedisks {

/// Gathers the evidence that a run has forgotten its start. A frozen state shows no drift, so the
/// absence of drift is none.
class StartMemory {
 public:
  explicit StartMemory(const System& system) : system_(system) {}

  /// Until this is called, the start is unknown, and cannot be seen to be forgotten.
  void remember(const State& start);
  bool knows_start() const { return knows_start_; }

  /// Whether a look could add to the evidence.
  bool is_watching() const { return knows_start_ && !forgotten_at(); }
  void look(std::uint64_t sweep, std::span<const Position> positions);

  /// The sweep of the look that completed the evidence.
  std::optional<std::uint64_t> forgotten_at() const;
  /// Whether the pairs are less than halfway to parting, or a wave is frozen.
  bool seems_stuck() const;
  /// Whether the disks keep their neighbours, as they should.
  bool is_crystal() const { return is_crystal_; }
  /// Once it is forgotten: what shows that, and for which results.
  std::vector<std::string> evidence() const;
  /// Until then: what is lacking.
  std::string what_remains() const;

  void transfer(Archive& archive);

 private:
  bool looks_like_a_crystal(std::uint64_t sweep, std::span<const Position> positions) const;

  System system_;
  bool knows_start_ = false;

  /// Each imprint is dropped at the sweep at which it has faded.
  ClosePairs pairs_;
  std::optional<std::uint64_t> pairs_faded_;
  double parted_ = 0;
  bool is_crystal_ = false;

  ImposedWaves waves_;
  std::optional<std::uint64_t> waves_faded_;
  bool waves_stay_ = false;
};

}  // namespace activedisks
