#pragma once

#include <algorithm>
#include <map>
#include <vector>

#include "engines/array_engine.hpp"
#include "kernels/filter.hpp"
#include "kernels/poisson.hpp"
#include "kernels/schedule.hpp"
#include "model/disk_grid.hpp"

namespace activedisks {

/// Mistakes that a parallel scheme could make, to show that the checks notice them.
enum class Flaw { none, clamped_steps, one_trial_per_disk, cell_walls };

/// The schedule, stated as plainly as it can be: one thread, global positions, and no halos.
class NaiveCheckerboard final : public ArrayEngine {
 public:
  NaiveCheckerboard(const State& state, double cell_width, Flaw flaw = Flaw::none)
      : ArrayEngine(state, {.cell_width = cell_width}),
        rule_(make_rule(state.system.parameters)),
        filter_(state.system),
        board_(make_board(state.system, cell_width)),
        grid_(state.system, positions),
        flaw_(flaw) {}

 private:
  struct Member {
    std::uint32_t id;
    /// The corner of its cell, in the image of the box that it is in.
    Position corner;
  };

  Counters sweep(std::uint64_t first, std::uint64_t count) override {
    counters_ = {};
    for (Dice dice{system().random_key, first}; dice.sweep < first + count; ++dice.sweep) {
      const auto cells = members_by_cell(dice);
      for (std::uint32_t turn = 0; turn < 4; ++turn) {
        for (const auto& [cell, members] : cells) {
          const CellIndex index = board_.index(cell);
          const auto colour = static_cast<std::uint32_t>(index.x % 2 + 2 * (index.y % 2));
          if (colour == colour_order(dice)[turn]) take_turn(dice, cell, members);
        }
      }
    }
    return counters_;
  }

  std::map<std::uint32_t, std::vector<Member>> members_by_cell(Dice dice) const {
    std::map<std::uint32_t, std::vector<Member>> cells;
    const Position shift = board_.shift(dice);
    for (std::uint32_t id = 0; id < positions.size(); ++id) {
      const Place place = board_.place(positions[id], shift);
      cells[interacting() ? board_.number(place.cell) : id / free_group_size].push_back(
          {id, positions[id] - vector_cast<std::int64_t>(place.point)});
    }
    return cells;
  }

  void take_turn(Dice dice, std::uint32_t cell, const std::vector<Member>& members) {
    const auto disks = static_cast<std::uint32_t>(members.size());
    const bool once = flaw_ == Flaw::one_trial_per_disk;
    const std::uint32_t trials =
        once ? disks : trial_count(poisson_table().data(), dice, cell, disks);
    for (std::uint32_t trial = 0; trial < trials; ++trial) {
      const Draw draw = draw_trial(dice, cell, trial);
      const auto [id, corner] = members[once ? trial : below(draw.choice, disks)];
      phases[id] += rule_.kick(board_.species.of(id), draw);
      if (flaw_ == Flaw::clamped_steps) phases[id] = {clamped(phases[id].x), clamped(phases[id].y)};
      const Point move = rule_.move(draw, phases[id]);
      const Position target = positions[id] + vector_cast<std::int64_t>(move);

      ++counters_.trials;
      const Vec2 from = vector_cast<double>(positions[id]);
      if (!filter_->allows({from, move, board_.species.of(id), id, draw.luck()})) continue;
      if (interacting() && strays(target - corner, board_.index(cell))) {
        ++counters_.beyond_margin;
      } else if (!interacting() || !grid_.overlaps(target, id)) {
        if (interacting()) grid_.move(id, target);
        positions[id] = target;
        ++counters_.accepted;
      }
    }
  }

  bool strays(Position r, CellIndex cell) const {
    if (board_.is_one_cell()) return false;
    const std::int64_t margin = flaw_ == Flaw::cell_walls ? 0 : board_.margin;
    return r.x < -margin || r.x >= board_.size(cell).x + margin || r.y < -margin ||
           r.y >= board_.size(cell).y + margin;
  }

  static std::uint32_t clamped(std::uint32_t phase) {
    return std::clamp(static_cast<std::int32_t>(phase), -quarter_turn, quarter_turn);
  }

  bool interacting() const { return system().parameters.interacting(); }

  Rule rule_;
  OwnedFilter filter_;
  Board board_;
  DiskGrid grid_;
  Flaw flaw_;
  Counters counters_;
};

}  // namespace activedisks
