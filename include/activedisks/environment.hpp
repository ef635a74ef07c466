#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "activedisks/box.hpp"

namespace activedisks {

/// Hard walls at both ends of an axis, or on the circle inscribed in a square box.
enum class Walls : std::uint8_t { none, x, y, xy, circle };

/// Those that --walls takes, in the order above.
inline std::vector<std::string> wall_names() { return {"none", "x", "y", "xy", "circle"}; }

/// Every point within `radius` of a segment. Lengths are in diameters, from the corner of the box.
struct Obstacle {
  Vec2 from;
  Vec2 to;
  double radius;

  bool operator==(const Obstacle&) const = default;
};

/// A handle on a list that never changes. Each distinct list is stored once, until the program
/// ends, so that `Parameters` remains a plain value.
class Obstacles {
 public:
  static constexpr std::size_t most = 100'000;

  Obstacles() = default;
  /// Throws InputError if there are too many, or one has a negative radius or is not finite.
  explicit Obstacles(std::vector<Obstacle> list);

  std::span<const Obstacle> list() const { return list_; }
  bool empty() const { return list_.empty(); }
  bool operator==(const Obstacles& other) const;

 private:
  std::span<const Obstacle> list_;
};

/// What acts on the disks, besides each other. `Parameters` defines each member.
struct Environment {
  Walls walls = Walls::none;
  Obstacles obstacles{};
  Vec2 force{};
  double trap = 0;
  double response = 0;

  bool has_walls() const { return walls != Walls::none; }
  bool has_solids() const { return has_walls() || !obstacles.empty(); }
  bool has_forces() const { return force != Vec2{} || trap > 0 || response != 0; }
  /// Whether there is nothing, as in the paper.
  bool is_empty() const { return !has_solids() && !has_forces(); }
  /// Whether one place is as good as another.
  bool is_uniform() const { return !has_solids() && trap == 0; }
  /// Whether the disks cannot wander for ever along both axes.
  bool bounds_motion() const { return has_walls() || trap > 0; }
  /// Whether they may drift steadily. Obstacles may be a ratchet.
  bool may_drive() const { return force != Vec2{} || response != 0 || !obstacles.empty(); }

  Periodicity periodic() const {
    return {walls == Walls::none || walls == Walls::y, walls == Walls::none || walls == Walls::x};
  }
  /// The share of the box that is inside the walls.
  double share_inside() const;
  /// On the disk with this id, apart from the trap's.
  Vec2 force_on(std::uint64_t id) const {
    return force + Vec2{id % 2 == 0 ? response : -response, 0};
  }

  /// Whether a force gathers the disks at a wall or in the trap.
  bool gathers_disks() const;
  /// In kT: the trap's energy, plus the work of lifting the disk from the walls that it is pushed
  /// towards.
  double potential_energy(std::uint64_t id, Vec2 position, Box box) const;

  bool operator==(const Environment&) const = default;
};

}  // namespace activedisks
