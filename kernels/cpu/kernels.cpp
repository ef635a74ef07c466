// A cell's turn: lay its disks and its halo out on the slot grid, make its trials, and publish the
// disks that its neighbours will need. Highway compiles this file once for each instruction set.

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
#include "kernels/cpu/sparse-inl.hpp"
#include "kernels/cpu/trials-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {
namespace {

HWY_NOINLINE void lay_out(const SlotGrid grid, std::span<const Spot> spots) {
  HWY_UNROLL(4)
  for (const Spot spot : spots) grid.put(spot);
}

Counters take_sparse_turn(Cell& cell, const Turn& turn, Scratch& scratch) {
  prefetch_few(turn.tiling[turn.next].residents);
  cell.residents.screen_account.close();
  SparseCell sparse(cell.residents, turn, scratch);
  const Counters counters = turn.trials.is_noisy() ? sparse.run_trials<true>(cell.residents)
                                                   : sparse.run_trials<false>(cell.residents);
  patch_rim(cell, turn.outline, scratch.log);
  return counters;
}

Counters take_turn(Cell& cell, const Turn& turn, Scratch& scratch) {
  Residents& disks = cell.residents;
  scratch.log.clear();
  if (is_sparse(disks, turn.outline)) return take_sparse_turn(cell, turn, scratch);

  const SlotGrid grid = scratch.fresh_grid();
  lay_out(grid, {disks.spots(), disks.size()});
  lay_out(grid, gather_halo(turn, scratch));
  const Upcoming next(cell, turn.tiling[turn.next].residents, turn.tiling.neighbours(turn.next));
  const Counters counters = run_trials({grid, disks.spots(), disks.blockers(), turn.outline},
                                       turn.trials, disks, next, scratch.log);
  // Patching costs a dozen times as much for a move as a survey does for a disk.
  if (scratch.log.holds(counters.accepted) && 12 * counters.accepted < disks.size()) {
    patch_rim(cell, turn.outline, scratch.log);
  } else {
    survey(cell, turn.outline, scratch);
  }
  return counters;
}

Counters sweep_torus(const Trials& trials, Residents& disks, Torus& torus) {
  MoveLog unread;
  return run_trials({torus.grid(), disks.spots(), disks.blockers(), torus.outline(), &torus},
                    trials, disks, Upcoming(), unread);
}

std::uint32_t move_free_group(const Trials& trials, std::span<Position> positions, Phase* phases) {
  return trials.is_noisy() ? run_free_trials<true>(trials, positions, phases)
                           : run_free_trials<false>(trials, positions, phases);
}

void draw_raw(Dice dice, std::uint32_t cell, RawDraws& raw) {
  const Filter open{};
  const Trials trials{.dice = dice, .cell = cell, .filter = open};
  const Source source{trials, UINT32_MAX};
  Draws draws;
  for (std::uint32_t first = 0; first < RawDraws::count; first += batch_size) {
    draw<false>(source, first, batch_size, draws, Idle());
    std::ranges::copy(draws.picks, &raw.choices[first]);
    std::ranges::copy(draws.noise, &raw.noises[first]);
  }
}

}  // namespace

const Kernels kernels{take_turn, survey, sweep_torus, move_free_group, draw_raw};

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
