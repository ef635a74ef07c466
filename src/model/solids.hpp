#pragma once

// The walls and the obstacles, laid out so that a disk is tested only against those beside it.

#include <cmath>
#include <cstdint>
#include <vector>

#include "activedisks/state.hpp"
#include "model/host_device.hpp"

namespace activedisks {

/// One image of an obstacle.
struct Capsule {
  Vec2 middle;
  /// Of unit length, or zero for a pillar.
  Vec2 direction;
  double half_length;
  double radius;

  /// From the nearest point of its segment to `r`.
  ACTIVEDISKS_SHARED Vec2 way_to(Vec2 r) const {
    const double along = dot(r - middle, direction);
    const double within = along > half_length    ? half_length
                          : along < -half_length ? -half_length
                                                 : along;
    return r - middle - within * direction;
  }
};

/// What a test needs of the solids. It owns no memory, so a GPU can have one too.
///
/// Engines give it whole numbers of ticks. A double holds those exactly, so a verdict does not
/// depend on the corner that an engine counts from.
struct SolidsView {
  Box box;
  Vec2 boxes_per_length;
  /// Whether flat walls close each axis, and whether there is the circle.
  bool closed_x;
  bool closed_y;
  bool round;

  /// A grid of square bins covers the box. It has no columns if there are no obstacles.
  std::uint32_t columns;
  double bins_per_length;
  /// Where each bin's entries begin, and then where the last ends. An entry numbers a capsule.
  const std::uint32_t* starts;
  const std::uint32_t* entries;
  const Capsule* capsules;

  ACTIVEDISKS_SHARED bool has_walls() const { return closed_x || closed_y || round; }
  ACTIVEDISKS_SHARED bool has_obstacles() const { return columns > 0; }

  ACTIVEDISKS_SHARED Vec2 wrapped(Vec2 r) const {
    return {wrapped(r.x, box.x, boxes_per_length.x), wrapped(r.y, box.y, boxes_per_length.y)};
  }
  ACTIVEDISKS_SHARED Vec2 from_middle(Vec2 r) const { return r - box.times(Vec2{0.5, 0.5}); }

  ACTIVEDISKS_SHARED bool is_within_walls(Vec2 r, double radius) const {
    if (round) {
      const double room = box.x * 0.5 - radius;
      return dot(from_middle(r), from_middle(r)) <= room * room;
    }
    return (!closed_x || (r.x >= radius && r.x <= box.x - radius)) &&
           (!closed_y || (r.y >= radius && r.y <= box.y - radius));
  }

  /// Calls `visit` for at least those capsules that are within reach of a point inside the box.
  /// Stops if a call returns true, and says so.
  template <class Visit>
  ACTIVEDISKS_SHARED bool any_capsule_near(Vec2 inside, const Visit& visit) const {
    if (!has_obstacles()) return false;
    const auto bin = vector_cast<std::int32_t>(bins_per_length * inside);
    const std::uint32_t* range = starts + (bin.y * columns + bin.x);
    for (std::uint32_t k = range[0]; k < range[1]; ++k) {
      if (visit(capsules[entries[k]])) return true;
    }
    return false;
  }

  ACTIVEDISKS_SHARED bool is_clear_of_obstacles(Vec2 inside, double radius) const {
    return !any_capsule_near(inside, [&](const Capsule& capsule) {
      const Vec2 way = capsule.way_to(inside);
      return dot(way, way) < (capsule.radius + radius) * (capsule.radius + radius);
    });
  }

  /// For a disk at any image of a place.
  bool has_room(Vec2 r, double radius) const {
    return is_within_walls(wrapped(r), radius) && is_clear_of_obstacles(wrapped(r), radius);
  }

  /// Calls `visit(depth, outwards)` for each solid that such a disk overlaps. The direction has
  /// unit length.
  template <class Visit>
  void for_each_overlap(Vec2 r, double radius, const Visit& visit) const {
    const Vec2 inside = wrapped(r);
    const auto meet = [&](double depth, Vec2 way) {
      if (depth <= 0) return;
      const double length = std::sqrt(dot(way, way));
      visit(depth, length > 0 ? 1 / length * way : Vec2{0.6, 0.8});
    };
    const Vec2 out = from_middle(inside);
    if (round) meet(std::sqrt(dot(out, out)) + radius - box.x / 2, -1.0 * out);
    if (closed_x) meet(radius - inside.x, {1, 0}), meet(radius - (box.x - inside.x), {-1, 0});
    if (closed_y) meet(radius - inside.y, {0, 1}), meet(radius - (box.y - inside.y), {0, -1});
    any_capsule_near(inside, [&](const Capsule& capsule) {
      const Vec2 way = capsule.way_to(inside);
      meet(capsule.radius + radius - std::sqrt(dot(way, way)), way);
      return false;
    });
  }

 private:
  ACTIVEDISKS_SHARED static double wrapped(double x, double side, double inverse) {
    if (x >= 0 && x < side) return x;
    // The quotient may be out by one.
    const double near = x - side * floor(x * inverse);
    return near < 0 ? near + side : near >= side ? near - side : near;
  }
};

/// Owns what a view points to.
class Solids {
 public:
  /// The box and the view's lengths have `unit` to a diameter. No disk that is tested may have a
  /// radius above `reach`. Throws InputError if an obstacle spans many boxes.
  Solids(const Environment& environment, Box box, double unit, double reach);
  /// In ticks, for the system's own disks, even if they are slightly swollen.
  explicit Solids(const System& system);

  SolidsView view() const;

  // For a copy on a GPU.
  const std::vector<std::uint32_t>& starts() const { return starts_; }
  const std::vector<std::uint32_t>& entries() const { return entries_; }
  const std::vector<Capsule>& capsules() const { return capsules_; }

 private:
  void add_images(const Obstacle& obstacle, double unit, double reach, Periodicity periodic);
  void fill_bins(double reach);

  /// Without its pointers.
  SolidsView outline_{};
  std::vector<std::uint32_t> starts_;
  std::vector<std::uint32_t> entries_;
  std::vector<Capsule> capsules_;
};

/// In diameters, in any direction.
double longest_move(const Parameters& model);

/// Throws InputError unless the model's walls and obstacles suit its box and its steps.
void check_solids(const Parameters& model);

}  // namespace activedisks
