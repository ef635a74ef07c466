// Free disks on the CPU. Groups never meet, so each makes all its sweeps while it is in the cache.

#include <algorithm>

#include "engines/array_engine.hpp"
#include "engines/engines.hpp"
#include "kernels/cpu/kernels.hpp"
#include "kernels/poisson.hpp"

namespace activedisks {
namespace {

class FreeEngine final : public ArrayEngine {
 public:
  FreeEngine(const State& state, const EnginePlan& plan)
      : ArrayEngine(state, plan.info),
        rule_(make_rule(state.system.parameters)),
        filter_(state.system),
        kernels_(*cpu::kernels_for(*plan.options.instructions)) {}

 private:
  Counters sweep(std::uint64_t first, std::uint64_t count) override {
    const auto disks = static_cast<std::uint32_t>(positions.size());
    const std::uint32_t* table = poisson_table().data();
    const SpeciesTable species = system().species();
    std::uint64_t trials = 0;
    std::uint64_t accepted = 0;
#pragma omp parallel for num_threads(info().threads) schedule(guided) reduction(+ : trials, accepted)
    for (std::uint32_t begin = 0; begin < disks; begin += free_group_size) {
      const std::uint32_t group = begin / free_group_size;
      const std::uint32_t size = std::min(free_group_size, disks - begin);
      for (Dice dice{system().random_key, first}; dice.sweep < first + count; ++dice.sweep) {
        const cpu::Trials turn{
            rule_,   dice, group, trial_count(table, dice, group, size), species.from(begin),
            *filter_};
        accepted += kernels_.move_free_group(turn, {&positions[begin], size}, &phases[begin]);
        trials += turn.count;
      }
    }
    return {.trials = trials, .accepted = accepted};
  }

  Rule rule_;
  OwnedFilter filter_;
  const cpu::Kernels& kernels_;
};

}  // namespace

std::unique_ptr<Engine> make_free_engine(const State& state, const EnginePlan& plan) {
  return std::make_unique<FreeEngine>(state, plan);
}

}  // namespace activedisks
