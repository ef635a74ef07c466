#pragma once

#include <cstdint>
#include <optional>

#include "activedisks/box.hpp"
#include "activedisks/environment.hpp"

namespace activedisks {

enum class Species : std::uint8_t { a, b };

/// How a trial changes its disk's step vector. `walk` is the paper's rule. The steps of the others
/// have the length δ0, and their angle diffuses, or is now and then drawn afresh.
enum class StepRule : std::uint8_t { walk, brownian, tumble };

/// The model. Lengths are in diameters of species A, and times in sweeps.
struct Parameters {
  /// N.
  std::uint64_t disks = 0;
  /// φ, the covered area over that inside the walls, or the box's. At zero the disks do not
  /// interact.
  double packing_fraction = 0;
  /// τ. At zero every step is drawn afresh, which is equilibrium Monte Carlo.
  double persistence_time = 0;
  /// η. Above zero, some trials are memoryless steps of up to ηδ0.
  double translational_noise = 0;
  /// δ0, the bound on each component of a step vector.
  double max_step = 0.1;
  std::uint64_t seed = 1;
  /// Lx / Ly.
  double aspect = 1;
  /// The share of the disks, by number, that are species B. They have the last ids.
  double fraction_b = 0;
  double diameter_b = 1;
  /// By default, A's.
  std::optional<double> persistence_time_b{};
  /// The chance that a trial is memoryless, when η is above zero.
  double noise_share = 0.5;
  /// A uniform force, in kT/σ. A move that does the work w < 0 is kept with the chance e^w.
  double force_x = 0;
  double force_y = 0;
  /// K. A disk at r from the middle of the box has the energy K r² / 2.
  double trap = 0;
  /// A force along x on the disks with even ids, and its opposite on the others.
  double response = 0;
  Walls walls = Walls::none;
  /// They repeat with the box, and do not enter φ.
  Obstacles obstacles{};
  StepRule steps = StepRule::walk;
  /// The angle, in radians, that each kick adds to a step of fixed length.
  double turn = 0;

  Environment environment() const { return {walls, obstacles, {force_x, force_y}, trap, response}; }

  bool interacting() const { return packing_fraction > 0; }
  /// The nearest whole number to their share.
  std::uint64_t disks_b() const;
  double largest_diameter() const { return disks_b() > 0 ? diameter_b : 1; }
  double covered_area() const;
  double persistence_time_of(Species species) const;
  /// The chance that a trial is memoryless, at this η.
  double memoryless_share() const { return translational_noise > 0 ? noise_share : 0; }
  /// The longer τ of the species that are there, stretched if fewer than half of the trials kick.
  double longest_persistence() const;
  /// The bound on each component of a move of either kind.
  double largest_move() const;
  /// Free disks get a roomy box, which only frames their pictures and files.
  Box sides() const;
  /// Lx, which is the side L of a square.
  double box() const { return sides().x; }

  /// Throws InputError, naming the option and its range.
  void validate() const;

  bool operator==(const Parameters&) const = default;
};

inline constexpr std::uint64_t max_disks = 1'000'000'000;
inline constexpr double max_aspect = 64;
inline constexpr double max_diameter = 2;

}  // namespace activedisks
