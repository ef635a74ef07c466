// The checkerboard on the CPU: the schedule's loops, with the cells shared among threads.

#include <algorithm>
#include <optional>
#include <utility>

#include "engines/engines.hpp"
#include "engines/team.hpp"
#include "kernels/cpu/tiling.hpp"
#include "kernels/poisson.hpp"
#include "model/stopwatch.hpp"

namespace activedisks {
namespace {

class CheckerboardEngine final : public Engine {
 public:
  CheckerboardEngine(const State& state, const EnginePlan& plan)
      : Engine(state, plan.info),
        rule_(make_rule(state.system.parameters)),
        filter_(state.system),
        hazards_(state.system),
        board_(make_board(state.system, *plan.info.cell_width)),
        kernels_(*cpu::kernels_for(*plan.options.instructions)),
        team_(plan.info.threads),
        workers_(plan.info.threads, Worker{cpu::Scratch(board_)}),
        windings_(state.positions.size()),
        tiling_(board_, board_.shift({state.system.random_key, state.sweep}), windings_) {
    team_.run([&] {
      deal_out(state);
      team_.for_each(board_.cells(), [&](std::uint32_t cell, int thread) { survey(cell, thread); });
    });
  }

 private:
  struct alignas(64) Worker {
    cpu::Scratch scratch;
    Counters counters;
  };

  /// Each thread takes a range of ids, and has its own places in every cell.
  void deal_out(const State& state) {
    const std::size_t disks = state.positions.size();
    // With cells of few disks, more counts would take more memory than the disks do.
    const std::size_t parts = std::clamp<std::size_t>(disks / board_.cells(), 1, workers_.size());
    std::vector<std::vector<std::uint32_t>> places(parts);
    team_.for_each(parts, [&](std::uint32_t part, int) {
      places[part] = tiling_.census(state, share(disks, part, parts));
    });
    // A thread can reuse only the memory that it allocated, so each allocates its own share.
    team_.for_each(board_.cells(), [&](std::uint32_t cell, int) {
      std::uint32_t size = 0;
      for (std::vector<std::uint32_t>& of_part : places) {
        const std::uint32_t count = std::exchange(of_part[cell], size);
        size += count;
      }
      tiling_[cell].residents.resize(size);
    });
    team_.for_each(parts, [&](std::uint32_t part, int) {
      tiling_.fill(state, share(disks, part, parts), std::move(places[part]));
    });
  }

  void finish(const Leg& leg, std::uint64_t first_sweep, Sample& sample) override {
    team_.run([&] {
      const Stopwatch stopwatch;
      for (std::uint64_t k = 0; k < leg.sweeps; ++k) sweep({system().random_key, first_sweep + k});
      sample.seconds = stopwatch.seconds();
      if (leg.stride == 0) return;
      team_.for_each(board_.cells(),
                     [&](std::uint32_t cell, int) { tiling_.copy_out(cell, leg, sample); });
    });
    for (Worker& worker : workers_) sample.counters += std::exchange(worker.counters, {});
  }

  void sweep(Dice dice) {
    if (dice.sweep % board_.shift_period() == 0) move_board(board_.shift(dice));
    const ColourOrder order = colour_order(dice);
    for (std::uint32_t turn = 0; turn < 4; ++turn) {
      const std::uint32_t colour = order[turn];
      team_.for_each(board_.cells_per_colour(), [&](std::uint32_t k, int thread) {
        take_turn(dice, colour, k, workers_[thread]);
      });
    }
    team_.for_each(board_.cells(), [&](std::uint32_t cell, int) { tiling_.receive_leavers(cell); });
  }

  void take_turn(Dice dice, std::uint32_t colour, std::uint32_t k, Worker& worker) {
    const CellIndex index = board_.cell_of_colour(colour, k);
    const std::uint32_t number = board_.number(index);
    cpu::Cell& cell = tiling_[number];
    cell.admit_arrivals();
    if (cell.residents.size() == 0) return cell.leavers.clear();

    const std::uint32_t next = std::min(k + 1, board_.cells_per_colour() - 1);
    const cpu::Turn turn{
        .trials = {rule_, dice, number, trial_count(poisson_, dice, number, cell.residents.size()),
                   cell.residents.species_by_place(board_.species), *filter_, &hazards_,
                   filter_->is_open() ? Position() : tiling_.shift() + board_.corner(index)},
        .outline = tiling_.outline(index),
        .tiling = tiling_,
        .index = index,
        .next = board_.cell_of_colour(colour, next)};
    worker.counters += kernels_.take_turn(cell, turn, worker.scratch);
  }

  void move_board(Position shift) {
    constexpr std::uint32_t bands = 8;
    if (shift == tiling_.shift()) return;
    team_.for_each(board_.cells(),
                   [&](std::uint32_t cell, int) { tiling_[cell].admit_arrivals(); });
    cpu::Tiling old = std::exchange(tiling_, cpu::Tiling(board_, shift, windings_));
    // A band of rows at a time, so that the disks are never all held twice.
    const auto row = static_cast<std::uint32_t>(board_.x.cells);
    const std::uint32_t step = row * ((board_.y.cells + bands - 1) / bands);
    for (std::uint32_t first = 0; first < board_.cells(); first += step) {
      const std::uint32_t count = std::min(step, board_.cells() - first);
      team_.for_each(count, [&](std::uint32_t k, int thread) {
        tiling_.fill(first + k, old);
        survey(first + k, thread);
      });
      // The next band reads this one's last row, and the last band reads the very first.
      team_.for_each(count, [&](std::uint32_t k, int) {
        if (first + k >= 2 * row) old.discard(first + k - row);
      });
    }
    team_.for_each(board_.cells(), [&](std::uint32_t cell, int) { old.discard(cell); });
  }

  void survey(std::uint32_t cell, int thread) {
    kernels_.survey(tiling_[cell], tiling_.outline(board_.index(cell)), workers_[thread].scratch);
  }

  Rule rule_;
  OwnedFilter filter_;
  cpu::HazardMap hazards_;
  Board board_;
  const std::uint32_t* poisson_ = poisson_table().data();
  const cpu::Kernels& kernels_;
  Team team_;
  std::vector<Worker> workers_;
  std::vector<Winding> windings_;
  cpu::Tiling tiling_;
};

}  // namespace

std::unique_ptr<Engine> make_checkerboard_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<CheckerboardEngine>(state, plan);
}

}  // namespace activedisks
