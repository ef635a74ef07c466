#pragma once

// What a first state imprints on the disks, and whether a later one still bears it. Each looks at a
// sample of the disks, so its cost and size are bounded.

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/state.hpp"

namespace activedisks {

/// The closest pairs of a state: one for every eight disks.
class ClosePairs {
 public:
  ClosePairs() = default;
  explicit ClosePairs(const State& start);

  /// A pair has parted if one disk has moved, as seen from the other, by their gap and half their
  /// distance at contact. That is far enough to have met, or to have left a cage.
  double parted_share(std::span<const Position> positions) const;

  bool fits(std::uint64_t disks) const;
  void transfer(Archive& archive) { archive(pairs_); }

 private:
  struct Pair {
    std::uint32_t one;
    std::uint32_t other;
    Vec2 separation;
    double reach;
  };
  std::vector<Pair> pairs_;
};

/// The long waves in the density of each species that stand out from a state's own fluctuations.
class ImposedWaves {
 public:
  enum class Fate : std::uint8_t {
    /// Each has decayed, or is decaying while its disks are exchanged.
    faded,
    /// Some wave is still strong, but other disks make it.
    exchanged,
    frozen,
  };

  ImposedWaves() = default;
  explicit ImposedWaves(const State& start);

  bool empty() const { return waves_.empty(); }
  /// That of the wave that has changed least.
  Fate fate(std::span<const Position> positions) const;

  bool fits(std::uint64_t disks) const;
  void transfer(Archive& archive) { archive(ids_, places_, waves_); }

 private:
  struct Wave {
    Vec2 wave_vector;
    /// Its species, as a range of the sample.
    std::uint32_t first;
    std::uint32_t end;

    /// ⟨exp(i q·r)⟩
    std::complex<double> amplitude(std::span<const Vec2> places) const;
  };
  void add_waves(const System& system, std::uint32_t first, std::uint32_t end);

  std::vector<std::uint32_t> ids_;
  std::vector<Vec2> places_;
  std::vector<Wave> waves_;
};

/// Where the disks of a species lie in a force that gathers them, as told by their potential
/// energies.
class ImposedHeights {
 public:
  ImposedHeights() = default;
  ImposedHeights(const State& start, Species species);

  /// Whether the disks have changed places, or have plainly fallen and then come to rest. A profile
  /// that has hardly moved may only be slow. The sweeps must increase from call to call.
  bool have_settled(const State& now);

  bool fits(std::uint64_t disks) const;
  void transfer(Archive& archive) { archive(ids_, first_, earlier_, earlier_sweep_); }

 private:
  std::vector<double> energies_in(const State& state) const;

  std::vector<std::uint32_t> ids_;
  std::vector<double> first_;
  /// They are renewed whenever the time has doubled.
  std::vector<double> earlier_;
  std::uint64_t earlier_sweep_ = 0;
};

/// Where the disks of a species lie among the obstacles. A force or their own persistence may heap
/// them against one, which shows only once they have got there.
class ImposedPlaces {
 public:
  ImposedPlaces() = default;
  ImposedPlaces(const State& start, Species species);

  /// Whether the disks have crossed half the scale of the layout, or have gone some way and can get
  /// no further. The sweeps must increase from call to call.
  bool have_settled(const State& now);

  bool fits(std::uint64_t disks) const;
  void transfer(Archive& archive) { archive(ids_, first_, scale_, earlier_, earlier_sweep_); }

 private:
  std::vector<std::uint32_t> ids_;
  std::vector<Vec2> first_;
  double scale_ = 0;
  /// The mean squared displacement, which is renewed whenever the time has doubled.
  double earlier_ = 0;
  std::uint64_t earlier_sweep_ = 0;
};

}  // namespace activedisks
