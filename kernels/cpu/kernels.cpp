// A cell's turn: lay its disks and its halo out on the slot grid, make its trials, and note which
// disks its neighbours will need. Highway compiles this file once for each instruction set.

#include "kernels/cpu/kernels.hpp"

#define HWY_DISABLED_TARGETS (~(HWY_AVX3 | HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#define HWY_COMPILE_ALL_ATTAINABLE
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/cpu/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// With every access checked, the unrolled loops take minutes to compile.
#ifdef __SANITIZE_ADDRESS__
#undef HWY_UNROLL
#define HWY_UNROLL(factor)
#endif

#include "kernels/cpu/rims-inl.hpp"
#include "kernels/cpu/trials-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void lay_out(const SlotGrid grid, std::span<const Spot> spots) {
  HWY_UNROLL(4)
  for (const Spot spot : spots) grid.put(spot);
}

template <class Next>
Counters run(Table table, const Trials& trials, Residents& disks, const Next& next) {
  table.short_moves = trials.rule.moves_less_than_a_diameter();
  const auto kernel =
      trials.rule.coin.is_tossed() ? run_trials<true, Next> : run_trials<false, Next>;
  return kernel(table, trials, {disks.phases(), disks.size()}, next);
}

Counters take_turn(Cell& cell, const Turn& turn, Scratch& scratch) {
  Residents& disks = cell.residents;
  const SlotGrid grid = scratch.fresh_grid();
  lay_out(grid, {disks.spots(), disks.size()});
  lay_out(grid, gather_halo(turn, scratch));
  const Zone allowed = turn.outline.allowed();
  const Table table{.grid = grid,
                    .spots = disks.spots(),
                    .blockers = disks.blockers(),
                    .allowed = allowed,
                    .interior = allowed};
  const Counters counters = turn.next.capacity() >= batch_size
                                ? run(table, turn.trials, disks, turn.next)
                                : run(table, turn.trials, disks, NothingUpcoming());
  survey(cell, turn.outline, scratch);
  return counters;
}

Counters sweep_torus(const Trials& trials, Residents& disks, Torus& torus) {
  const Table table{.grid = torus.grid(),
                    .spots = disks.spots(),
                    .blockers = disks.blockers(),
                    .allowed = torus.outline().allowed(),
                    .interior = torus.interior(),
                    .torus = &torus};
  return run(table, trials, disks, NothingUpcoming());
}

void move_free_group(const Trials& trials, std::span<Position> positions, Phase* phases) {
  (trials.rule.coin.is_tossed() ? run_free_trials<true> : run_free_trials<false>)(trials, positions,
                                                                                  phases);
}

}  // namespace

const Kernels kernels{take_turn, survey, sweep_torus, move_free_group};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::cpu {

const Kernels* kernels_for(InstructionSet instructions) {
  const auto if_supported = [](std::int64_t target, const Kernels* compiled) {
    return (hwy::SupportedTargets() & target) != 0 ? compiled : nullptr;
  };
  switch (instructions) {
    case InstructionSet::avx512:
      return if_supported(HWY_AVX3, HWY_CHOOSE_AVX3(kernels));
    case InstructionSet::avx2:
      return if_supported(HWY_AVX2, HWY_CHOOSE_AVX2(kernels));
    case InstructionSet::neon:
      return if_supported(HWY_NEON, HWY_CHOOSE_NEON(kernels));
    case InstructionSet::portable:
      break;
  }
  return HWY_CHOOSE_FALLBACK(kernels);
}

}  // namespace activedisks::cpu
#endif
