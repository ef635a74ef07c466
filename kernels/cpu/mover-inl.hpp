// The paper's third step: make each move, in order, unless the disk would overlap another.
//
// In plain form this is `for (each trial t) test_and_move(t)`. But a short cut has already looked
// at the whole batch, with the disks as they stood before it, and has sorted the trials into three
// sets:
//
//   rejected    A disk is in the way, or the gate refuses the move, so there is nothing to do.
//   cleared     No disk was seen in the way, and the move's slots are known.
//   undecided   It needs `test_and_move`.
//
// A move may upset the verdicts on later trials, and a watch tells which. Those become undecided,
// so the outcome is exactly that of the plain loop. A set of trials is a word with a bit for each,
// the earliest in the lowest bit.

#if defined(ACTIVEDISKS_MOVER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_MOVER_INL
#undef ACTIVEDISKS_MOVER_INL
#else
#define ACTIVEDISKS_MOVER_INL
#endif

#include <bit>
#include <type_traits>

#include "kernels/cpu/batch-inl.hpp"
#include "kernels/cpu/gate-inl.hpp"
#include "kernels/cpu/rough-inl.hpp"
#include "kernels/cpu/watch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// The short cut is the screen if `screened`, and otherwise the preview. The screen looks only at a
/// disk's blocker, which is the disk that last stopped it, so the mover then keeps track of those.
template <bool two_sizes, bool screened>
class Mover {
 public:
  HWY_INLINE Mover(const Table& table, const Gate& gate, MoveLog& log)
      : watch_(table), table_(table), gate_(gate), log_(log) {}

  HWY_INLINE void make(const Batch& batch, Verdicts verdicts) {
    if (HWY_UNLIKELY(is_gated_)) {
      doubts_ = gate_.doubts(batch, batch.from);
      const TrialSet refused = gate_.refusals(batch, doubts_ & verdicts.cleared);
      verdicts = {verdicts.cleared & ~refused, verdicts.rejected | refused};
    }
    TrialSet cleared = batch.present & verdicts.cleared;
    TrialSet undecided = batch.present & ~verdicts.cleared & ~verdicts.rejected;
    watch_.assign(batch, verdicts);
    while (true) {
      if (cleared != 0) make_cleared_moves(batch, cleared, undecided);
      if (undecided == 0) return;
      const std::size_t t = std::countr_zero(undecided);
      undecided &= undecided - 1;
      cleared &= after(t);
      const TrialSet upset = test_and_move(batch, t) & after(t) & batch.present;
      if (HWY_UNLIKELY(upset != 0)) {
        asm("");  // Keeps this a branch, so that the next trial can begin before it is decided.
        undecided |= upset;
      }
    }
  }

  Counters counters() const { return counters_; }
  /// How often a disk was stopped by another than its blocker, which wastes the screen's work.
  std::uint32_t stale_blockers() const { return stale_blockers_; }

 private:
  static HWY_INLINE TrialSet after(std::size_t t) { return ~TrialSet{1} << t; }

  /// Makes the cleared moves that come before the first undecided trial. Each may make an earlier
  /// trial the first undecided one.
  HWY_INLINE void make_cleared_moves(const Batch& batch, TrialSet& cleared, TrialSet& undecided) {
    const SlotGrid grid = table_.grid;
    Spot* const spots = table_.spots;
    const std::uint32_t* const disks = batch.disks;
    const TrialSet with_images = batch.with_images;
    const int before = std::popcount(cleared);
    const auto before_first = [](TrialSet trials) { return (trials - 1) & ~trials; };
    for (; (cleared & before_first(undecided)) != 0; cleared &= cleared - 1) {
      const std::size_t t = std::countr_zero(cleared);
      const Spot end = batch.shifted_ends[t];
      // The screen has ruled out one obstacle only.
      if (screened && HWY_UNLIKELY(prospect_of(window_, grid.slots + batch.windows[t], grid.stride,
                                               end) != Prospect::free)) {
        undecided |= TrialSet{1} << t;
        break;
      }
      const std::size_t disk = disks[t];
      TrialSet upset = watch_.upset_by(t);
      move(grid, disk, batch.old_slots[t], batch.new_slots[t], end);
      spots[disk] = end - grid.shift;
      if (HWY_UNLIKELY((with_images >> t & 1) != 0))
        upset |= move_images(t, disk, batch.from[t], end - grid.shift);
      undecided |= upset & after(t);
    }
    counters_.accepted += before - std::popcount(cleared);
    undecided &= batch.present;
  }

  /// Makes any trial. Returns the trials that it upsets.
  HWY_INLINE TrialSet test_and_move(const Batch& batch, std::size_t t) {
    const SlotGrid grid = table_.grid;
    const std::size_t disk = batch.disks[t];
    const Spot from = table_.spots[disk];
    const Spot to = from + Spot::of(batch.moves[t]);
    const auto is_refused = [&]() HWY_ATTR {
      return HWY_UNLIKELY(is_gated_) && ((doubts_ >> t & 1) != 0 || from != batch.from[t]) &&
             !gate_.allows(batch, t, from);
    };
    if (HWY_UNLIKELY(!table_.interior.contains(to)))
      return is_refused() ? 0 : test_and_move_at_edge(t, disk, from, to);
    if (is_blocked(disk, from, to) || HWY_UNLIKELY(is_refused())) return 0;

    ++counters_.accepted;
    move(grid, disk, grid.slot(from), grid.slot(to), to + grid.shift);
    table_.spots[disk] = to;
    if (screened) log_.add(from, to);
    return watch_.upset_by(t, from, to);
  }

  /// The rare case: the move may go beyond the margin, or round a box that is one cell.
  HWY_NOINLINE TrialSet test_and_move_at_edge(std::size_t t, std::size_t disk, Spot from, Spot to) {
    if (!table_.allowed.contains(to)) {
      ++counters_.beyond_margin;
      return 0;
    }
    const bool blocked = is_blocked(disk, from, to);
    // The screen must not reject a move that goes beyond the margin, for those are counted.
    if (screened && table_.torus == nullptr) table_.blockers[disk] = SlotGrid::nowhere;
    if (blocked) return 0;

    ++counters_.accepted;
    table_.grid.remove(from);
    table_.grid.put(to);
    table_.spots[disk] = to;
    return watch_.upset_by(t, from, to) |
           (table_.torus != nullptr ? move_images(t, disk, from, to) : 0);
  }

  /// Returns the trials that they upset. The disk itself may come back in at the far side.
  HWY_NOINLINE TrialSet move_images(std::size_t t, std::size_t disk, Spot from, Spot to) {
    TrialSet upset = 0;
    table_.spots[disk] = table_.torus->follow(disk, from, to, [&](Spot offset) HWY_ATTR {
      upset |= watch_.upset_by(t, from + offset, to + offset);
    });
    if (screened) table_.blockers[disk] = SlotGrid::nowhere;
    return upset;
  }

  /// Whether another disk is in the way. If so, this one remembers where.
  HWY_INLINE bool is_blocked(std::size_t disk, Spot from, Spot to) {
    const SlotGrid grid = table_.grid;
    const std::uint32_t first_slot = window_.first_slot(grid, to);
    const Spot* slots = grid.slots + first_slot;
    std::uint64_t hits = 0;
    if (HWY_LIKELY(short_moves_)) {
      const Prospect prospect = prospect_of(window_, slots, grid.stride, to + grid.shift);
      if (prospect == Prospect::free) return false;
      if (!screened && HWY_LIKELY(prospect == Prospect::blocked)) return true;
      if (screened) hits = sure_blockers_in(window_, slots, grid.stride, to + grid.shift);
    }
    if (HWY_UNLIKELY(hits == 0)) {
      hits = blockers_in(window_, slots, grid.stride, from + grid.shift, to + grid.shift);
    }
    if (screened && hits != 0) {
      stale_blockers_ += table_.blockers[disk] != SlotGrid::nowhere ? 1 : 0;
      table_.blockers[disk] = first_slot + window_.offset(std::countr_zero(hits), grid.stride);
    }
    return hits != 0;
  }

  HWY_INLINE void move(SlotGrid grid, std::size_t disk, std::uint32_t old_slot,
                       std::uint32_t new_slot, Spot shifted_end) const {
    grid.slots[old_slot] = SlotGrid::vacant;
    grid.slots[new_slot] = shifted_end;
    // A disk that leaves its slot forgets its blocker. `nowhere` is zero, so this needs no branch.
    if (screened) table_.blockers[disk] &= 0U - static_cast<std::uint32_t>(old_slot == new_slot);
  }

  std::conditional_t<screened, ScreenWatch, PreviewWatch<two_sizes>> watch_;
  Table table_;
  const Gate& gate_;
  MoveLog& log_;
  Window<two_sizes> window_{table_.outline.species};
  bool is_gated_ = !gate_.is_open();
  TrialSet doubts_ = 0;
  bool short_moves_ = table_.outline.has_short_moves();
  Counters counters_;
  std::uint32_t stale_blockers_ = 0;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
