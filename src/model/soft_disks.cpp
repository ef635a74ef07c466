// Harmonic disks, minimised with FIRE (Bitzek et al., Phys. Rev. Lett. 97, 170201, 2006). Only
// + − × / and square roots are used, so the result is the same on every machine.

#include "model/soft_disks.hpp"

#include <algorithm>
#include <cmath>

#include "model/disk_grid.hpp"
#include "model/interruption.hpp"
#include "model/solids.hpp"

namespace activedisks {
namespace {

// Lengths are in diameters. The mass and the stiffness are 1.

/// The soft disks are this much wider, so the hard ones are clear well before the energy is zero.
constexpr double swelling = 0.002;
/// Pairs are listed while their gap is less than this.
constexpr double skin = 0.4;
constexpr double longest_time_step = 0.7;
/// The 1 : 1.4 mixture takes a few thousand at its densest.
constexpr int most_steps = 50'000;
/// Disks have jammed once their forces balance this well.
constexpr double balance = 1e-5;
/// Among solids they have also jammed if so many steps leave this share of the energy.
constexpr int patience = 1000;
constexpr double stalled_share = 0.9;

class SoftDisks {
 public:
  explicit SoftDisks(State& state)
      : state_(state), solids_(state.system), moved_(state.positions.size()) {
    list_pairs();
  }

  struct Strain {
    /// Σ overlap²
    double squares = 0;
    bool hard_disks_overlap = false;

    void add(double overlap) {
      squares += overlap * overlap;
      // Three ticks allow for rounding the positions.
      hard_disks_overlap |= overlap > swelling - to_diameters(3);
    }
  };

  Strain find_forces(std::vector<Vec2>& forces) const {
    std::ranges::fill(forces, Vec2{});
    Strain strain;
    for (const auto& [i, j, listed, range] : pairs_) {
      const Vec2 d = listed + moved_[j] - moved_[i];
      if (dot(d, d) >= range * range) continue;
      const double distance = std::sqrt(dot(d, d));
      const double overlap = range - distance;
      const Vec2 push = distance > 0 ? overlap / distance * d : Vec2{overlap, 0};
      forces[i] -= push;
      forces[j] += push;
      strain.add(overlap);
    }
    if (state_.system.parameters.environment().has_solids()) push_off_solids(forces, strain);
    return strain;
  }

  void drift(const std::vector<Vec2>& velocities, double time) {
    double farthest = 0;
    for (std::size_t i = 0; i < moved_.size(); ++i) {
      moved_[i] += time * velocities[i];
      farthest = std::max(farthest, dot(moved_[i], moved_[i]));
    }
    if (2 * std::sqrt(farthest) > skin - swelling) list_pairs();
  }

  /// Brings the state up to date too.
  void list_pairs() {
    std::vector<Position>& positions = state_.positions;
    DiskGrid grid(state_.system, static_cast<std::int32_t>(to_ticks(skin)));
    pairs_.clear();
    for (std::uint32_t i = 0; i < positions.size(); ++i) {
      positions[i] =
          grid.wrapped(positions[i] + Position{to_ticks(moved_[i].x), to_ticks(moved_[i].y)});
      moved_[i] = {};
      grid.any_overlap(positions[i], i, [&](std::uint32_t j, Position d) {
        pairs_.push_back({i, j, to_diameters(d), to_diameters(grid.contact(i, j)) + swelling});
        return false;
      });
      grid.insert(i, positions[i]);
    }
  }

 private:
  struct Pair {
    std::uint32_t i;
    std::uint32_t j;
    /// From i to j, when the pair was listed.
    Vec2 listed;
    double range;
  };

  void push_off_solids(std::vector<Vec2>& forces, Strain& strain) const {
    const SolidsView solids = solids_.view();
    const SpeciesTable species = state_.system.species();
    for (std::uint32_t i = 0; i < moved_.size(); ++i) {
      const Vec2 centre = vector_cast<double>(state_.positions[i]) + 1.0 * diameter * moved_[i];
      const double radius = species.radius(species.of(i)) + swelling * diameter;
      solids.for_each_overlap(centre, radius, [&](double depth, Vec2 outwards) {
        forces[i] += depth / diameter * outwards;
        strain.add(depth / diameter);
      });
    }
  }

  State& state_;
  Solids solids_;
  /// Since the pairs were listed.
  std::vector<Vec2> moved_;
  std::vector<Pair> pairs_;
};

double inner_product(const std::vector<Vec2>& a, const std::vector<Vec2>& b) {
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += dot(a[i], b[i]);
  return sum;
}

/// Motion that is steered downhill, gathers pace while it goes that way, and stops when it climbs.
class Fire {
 public:
  explicit Fire(std::size_t disks) : velocities_(disks) {}

  void step(SoftDisks& disks, const std::vector<Vec2>& forces, double force) {
    if (inner_product(forces, velocities_) < 0) {
      std::ranges::fill(velocities_, Vec2{});
      time_step_ /= 2;
      steering_ = first_steering;
      steps_downhill_ = 0;
    } else if (++steps_downhill_ > 5) {
      time_step_ = std::min(1.1 * time_step_, longest_time_step);
      steering_ *= 0.99;
    }
    const double speed = std::sqrt(inner_product(velocities_, velocities_));
    const double gain = time_step_ + steering_ * speed / force;
    for (std::size_t i = 0; i < forces.size(); ++i) {
      velocities_[i] = (1 - steering_) * velocities_[i] + gain * forces[i];
    }
    disks.drift(velocities_, time_step_);
  }

 private:
  static constexpr double first_steering = 0.1;

  std::vector<Vec2> velocities_;
  double time_step_ = longest_time_step / 10;
  double steering_ = first_steering;
  int steps_downhill_ = 0;
};

}  // namespace

bool relax_overlaps(State& state) {
  SoftDisks disks(state);
  Fire fire(state.positions.size());
  std::vector<Vec2> forces(state.positions.size());
  const bool among_solids = state.system.parameters.environment().has_solids();
  double earlier_squares = 0;
  for (int step = 0; step < most_steps; ++step) {
    allow_interruption();
    SoftDisks::Strain strain = disks.find_forces(forces);
    if (!strain.hard_disks_overlap) {
      // In a thin box, another image of a listed disk may have become the nearest.
      disks.list_pairs();
      strain = disks.find_forces(forces);
      if (!strain.hard_disks_overlap) return true;
    }
    const double force = std::sqrt(inner_product(forces, forces));
    if (force <= balance * std::sqrt(strain.squares)) return false;
    if (among_solids && step % patience == 0) {
      if (step > 0 && strain.squares > stalled_share * earlier_squares) return false;
      earlier_squares = strain.squares;
    }
    fire.step(disks, forces, force);
  }
  return false;
}

}  // namespace activedisks
