// The schedule for a box that is one cell, which is the sequential rule. Its disks stay on the slot
// grid from sweep to sweep, so a small system pays for nothing but its trials.

#include "engines/engines.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/poisson.hpp"
#include "model/stopwatch.hpp"

namespace activedisks {
namespace {

class WholeBoxEngine final : public Engine {
 public:
  WholeBoxEngine(const State& state, const EnginePlan& plan)
      : Engine(state, plan.info),
        rule_(make_rule(state.system.parameters)),
        filter_(state.system),
        hazards_(state.system),
        board_(make_board(state.system, *plan.info.cell_width)),
        kernels_(*cpu::kernels_for(*plan.options.instructions)),
        torus_(board_) {
    disks_.reserve(state.positions.size());
    for (std::uint32_t id = 0; id < state.positions.size(); ++id) {
      const cpu::Spot spot =
          torus_.add(board_.place(state.positions[id], {0, 0}), board_.species.of(id));
      disks_.push_back({spot, state.phases[id], id});
    }
  }

 private:
  void finish(const Leg& leg, std::uint64_t first_sweep, Sample& sample) override {
    const Stopwatch stopwatch;
    for (Dice dice{system().random_key, first_sweep}; dice.sweep < first_sweep + leg.sweeps;
         ++dice.sweep) {
      if (dice.sweep % longest_shift_period == 0) disks_.reopen_screen();
      const cpu::Trials trials{
          rule_,          dice,     0,        trial_count(poisson_, dice, 0, disks_.size()),
          board_.species, *filter_, &hazards_};
      sample.counters += kernels_.sweep_torus(trials, disks_, torus_);
    }
    sample.seconds = stopwatch.seconds();
    for (std::size_t i = 0; i < sample.positions.size(); ++i) {
      const cpu::Traveller disk = disks_[i * leg.stride];
      sample.positions[i] =
          board_.position({0, 0}, torus_.outline().point(disk.spot), torus_.winding(disk.id));
      if (leg.with_phases) sample.phases[i] = disk.phase;
    }
  }

  Rule rule_;
  OwnedFilter filter_;
  cpu::HazardMap hazards_;
  Board board_;
  const std::uint32_t* poisson_ = poisson_table().data();
  const cpu::Kernels& kernels_;
  cpu::Torus torus_;
  cpu::Residents disks_;
};

}  // namespace

std::unique_ptr<Engine> make_whole_box_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<WholeBoxEngine>(state, plan);
}

}  // namespace activedisks
