#pragma once

// Whether a move is allowed, besides overlaps: it must end clear of the walls and the obstacles,
// and a move that does the work w < 0 is kept only with the chance e^w. No verdict depends on
// another disk, so it holds until the disk itself moves.

#include "kernels/rule.hpp"
#include "model/solids.hpp"

namespace activedisks {

/// One trial, as the filter sees it.
struct Attempt {
  /// In ticks, in any image of the box.
  Vec2 from;
  Point move;
  Species species;
  /// Only its parity matters.
  std::uint32_t id;
  std::uint32_t luck;
};

struct Filter {
  /// In kT for each tick.
  Vector2<float> force;
  float response;
  /// K / 2, in kT for each square tick.
  double half_trap;
  bool has_forces;
  /// Only the sizes are read.
  SpeciesTable species;
  SolidsView solids;

  ACTIVEDISKS_SHARED bool depends_on_place() const {
    return half_trap > 0 || solids.has_walls() || solids.has_obstacles();
  }
  /// Whether it allows every move.
  ACTIVEDISKS_SHARED bool is_open() const { return !has_forces && !depends_on_place(); }

  /// That of the uniform forces.
  ACTIVEDISKS_SHARED float work(Point move, std::uint32_t id) const {
    return (force.x + (id % 2 == 0 ? response : -response)) * static_cast<float>(move.x) +
           force.y * static_cast<float>(move.y);
  }

  /// 1 − e^w. A series gives it for w / 64, and each pass doubles the work. That needs no function
  /// whose last bit differs between machines, and keeps its precision for the smallest work.
  ACTIVEDISKS_SHARED static float chance_of_refusal(float work) {
    const float x = (work < -24 ? -24 : work) * (-1.0F / 64);
    float chance = x * (1 - x * (0.5F - x * (1.0F / 6 - x * (1.0F / 24))));
    for (int pass = 0; pass < 6; ++pass) chance *= 2 - chance;
    return chance;
  }

  /// In [0, 1].
  ACTIVEDISKS_SHARED static float uniform(std::uint32_t luck) {
    return static_cast<float>(static_cast<std::int32_t>(luck / 2)) * 0x1p-31F;
  }

  /// The chance is never more than −w, which settles most moves.
  ACTIVEDISKS_SHARED static bool may_refuse(float work, std::uint32_t luck) {
    return uniform(luck) < -work;
  }
  ACTIVEDISKS_SHARED static bool refuses(float work, std::uint32_t luck) {
    return may_refuse(work, luck) && uniform(luck) <= chance_of_refusal(work);
  }

  ACTIVEDISKS_SHARED bool allows(const Attempt& attempt) const {
    float total = work(attempt.move, attempt.id);
    if (depends_on_place()) {
      const Vec2 from = solids.wrapped(attempt.from);
      const Vec2 end = from + vector_cast<double>(attempt.move);
      const double radius = species.radius(attempt.species);
      if (!solids.is_within_walls(end, radius)) return false;
      const Vec2 to = solids.wrapped(end);
      if (!solids.is_clear_of_obstacles(to, radius)) return false;
      if (half_trap > 0) {
        const Vec2 sum = solids.from_middle(from) + solids.from_middle(to);
        total += static_cast<float>(half_trap * dot(from - to, sum));
      }
    }
    return !has_forces || !refuses(total, attempt.luck);
  }

  /// The same verdicts for the moves that begin and end within a rectangle, but sooner if no wall
  /// is near it.
  ACTIVEDISKS_SHARED Filter within(Vec2 corner, Vec2 size) const {
    Filter local = *this;
    const Vec2 low = solids.wrapped(corner);
    const auto is_clear = [&](Vec2 offset) {
      return solids.is_within_walls(low + offset, species.radius(Species::b) + 1);
    };
    if (is_clear({0, 0}) && is_clear({size.x, 0}) && is_clear({0, size.y}) && is_clear(size))
      local.solids.closed_x = local.solids.closed_y = local.solids.round = false;
    return local;
  }
};

/// A system's filter, with the solids that it points to.
class OwnedFilter {
 public:
  explicit OwnedFilter(const System& system);
  OwnedFilter(const OwnedFilter&) = delete;
  OwnedFilter& operator=(const OwnedFilter&) = delete;

  const Filter& operator*() const { return filter_; }
  const Filter* operator->() const { return &filter_; }
  const Solids& solids() const { return solids_; }

 private:
  Solids solids_;
  Filter filter_;
};

}  // namespace activedisks
