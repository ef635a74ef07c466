// The turn of a cell that holds a few disks in much space. A slot grid would be all cache misses,
// so each move is compared with a list of the disks, and the halo is gathered only if it is needed.

#if defined(ACTIVEDISKS_SPARSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_SPARSE_INL
#undef ACTIVEDISKS_SPARSE_INL
#else
#define ACTIVEDISKS_SPARSE_INL
#endif

#include <algorithm>
#include <bit>
#include <optional>

#include "kernels/cpu/gate-inl.hpp"
#include "kernels/cpu/nearby-inl.hpp"
#include "kernels/cpu/rims-inl.hpp"
#include "kernels/cpu/window-inl.hpp"
#include "kernels/poisson.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// Its disks fit in the list, and few are near each other.
HWY_INLINE bool is_sparse(const Residents& disks, const Outline& outline) {
  constexpr std::int64_t least_area_per_disk = 150 * diameter_squared;
  return disks.size() <= 64 &&
         disks.size() * least_area_per_disk <= std::int64_t{outline.size.x} * outline.size.y;
}

// The log has room for every trial of such a cell.
static_assert(poisson_columns <= MoveLog::capacity && largest_tabulated_mean >= 64);

class SparseCell {
 public:
  HWY_INLINE SparseCell(const Residents& disks, const Turn& turn, Scratch& scratch)
      : nearby_(turn.outline.species.widest_contact() + turn.outline.longest_move, block_bits),
        spots_(disks.spots()),
        turn_(turn),
        scratch_(scratch) {
    nearby_.assign(spots_, disks.size());
  }

  template <bool noisy>
  HWY_NOINLINE Counters run_trials(const Residents& disks) {
    const Trials& trials = turn_.trials;
    const Zone deep_core = turn_.outline.deep_core();
    const std::uint64_t everyone = first_bits(disks.size());
    Spot* const spots = spots_;
    counters_ = {.trials = trials.count, .accepted = trials.count};
    const Gate gate(trials, turn_.outline, disks);
    Proposals batch;
    Proposer<noisy> proposer(trials, {disks.phases(), disks.size()});
    for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
      proposer.propose(first, batch, Idle());
      const std::size_t count = std::popcount(batch.present);
      const TrialSet doubts = gate.is_open() ? 0 : gate.doubts(batch);
      for (std::size_t t = 0; t < count; ++t) {
        const std::size_t disk = batch.disks[t];
        const Spot from = spots[disk];
        const Spot to = from + Spot::of(batch.moves[t]);
        const std::uint64_t others = (nearby_.around(disk) & everyone) ^ std::uint64_t{1} << disk;
        if ((HWY_UNLIKELY((doubts >> t & 1) != 0) && !gate.allows(batch, t, from)) ||
            (HWY_UNLIKELY(others != 0 || !deep_core.contains(to)) && !accepts(from, to, others))) {
          --counters_.accepted;
          continue;
        }
        spots[disk] = to;
        nearby_.update(disk, from, to);
      }
    }
    return counters_;
  }

 private:
  /// For a move near `others` or near the edge. It logs the move if so.
  HWY_NOINLINE bool accepts(Spot from, Spot to, std::uint64_t others) {
    const Outline& outline = turn_.outline;
    if (!outline.allowed().contains(to)) {
      ++counters_.beyond_margin;
      return false;
    }
    const auto blocks = [&](Spot other)
                            HWY_ATTR { return touches(Window<true>{outline.species}, to, other); };
    for (; others != 0; others &= others - 1) {
      if (blocks(spots_[std::countr_zero(others)])) return false;
    }
    if (!outline.core().contains(to)) {
      if (!halo_) halo_ = gather_halo(turn_, scratch_);
      if (std::ranges::any_of(*halo_, blocks)) return false;
    }
    scratch_.log.add(from, to);
    return true;
  }

  /// Blocks of 2.8 diameters, which a disk seldom leaves.
  static constexpr int block_bits = 22;

  Nearby nearby_;
  Spot* spots_;
  const Turn& turn_;
  Scratch& scratch_;
  std::optional<std::span<const Spot>> halo_;
  Counters counters_;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
