// The schedule for a box that is one cell and no Torus. Either it is under two diameters and a few
// moves wide, so that a disk may meet several images of another, or it is too long for Points.

#include "engines/array_engine.hpp"
#include "engines/engines.hpp"
#include "kernels/filter.hpp"
#include "kernels/poisson.hpp"
#include "model/disk_grid.hpp"

namespace activedisks {
namespace {

class TinyBoxEngine final : public ArrayEngine {
 public:
  TinyBoxEngine(const State& state, const EngineInfo& info)
      : ArrayEngine(state, info),
        rule_(make_rule(state.system.parameters)),
        filter_(state.system),
        species_(state.system.species()),
        grid_(state.system, positions) {}

 private:
  Counters sweep(std::uint64_t first, std::uint64_t count) override {
    Counters counters;
    for (std::uint64_t k = 0; k < count; ++k) take_turn({system().random_key, first + k}, counters);
    return counters;
  }

  void take_turn(Dice dice, Counters& counters) {
    const auto disks = static_cast<std::uint32_t>(positions.size());
    const std::uint32_t trials = trial_count(poisson_table().data(), dice, 0, disks);
    counters.trials += trials;
    for (std::uint32_t trial = 0; trial < trials; ++trial) {
      const Draw draw = draw_trial(dice, 0, trial);
      const std::uint32_t disk = below(draw.choice, disks);
      const Point move = rule_.move(draw, phases[disk] += rule_.kick(species_.of(disk), draw));
      const Position target = positions[disk] + vector_cast<std::int64_t>(move);
      const Attempt attempt{vector_cast<double>(positions[disk]), move, species_.of(disk), disk,
                            draw.luck()};
      if (filter_->allows(attempt) && !grid_.overlaps(target, disk)) {
        grid_.move(disk, target);
        positions[disk] = target;
        ++counters.accepted;
      }
    }
  }

  Rule rule_;
  OwnedFilter filter_;
  SpeciesTable species_;
  DiskGrid grid_;
};

}  // namespace

std::unique_ptr<Engine> make_tiny_box_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<TinyBoxEngine>(state, plan.info);
}

}  // namespace activedisks
