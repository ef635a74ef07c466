// The other short cut for the paper's third step. It tests many moves side by side, each against
// its whole window, as if none of the others were made. No branch depends on an outcome, so it
// suits a fluid, where no processor can guess them.

#if defined(ACTIVEDISKS_PREVIEW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_PREVIEW_INL
#undef ACTIVEDISKS_PREVIEW_INL
#else
#define ACTIVEDISKS_PREVIEW_INL
#endif

#include "kernels/cpu/batch-inl.hpp"
#include "kernels/cpu/rough-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

#if ACTIVEDISKS_PLAIN_LOOPS

// Without vectors, it saves nothing to test early.

template <bool two_sizes>
HWY_INLINE Verdicts preview(Window<two_sizes>, const Table&, Batch&) {
  return {};
}

/// Finds the slots that each trial will read and write, all at once. Returns the trials for which
/// that holds: those that end within the interior.
template <bool two_sizes>
HWY_INLINE TrialSet locate_moves(Window<two_sizes>, const Table&, Batch&) {
  return 0;
}

#else

template <bool two_sizes>
HWY_NOINLINE TrialSet locate_moves(Window<two_sizes> window, const Table& table, Batch& batch) {
  const SlotGrid grid = table.grid;
  const auto row_and_column = hn::BitCast(Shorts(), hn::Set(Ints(), grid.stride << 16 | 1));
  const auto slots_of = [&](SpotPair spots) HWY_ATTR {
    return unshuffled(dot_pairs((spots >> SlotGrid::slot_bits).packed(), row_and_column));
  };
  const SpotPair corner = SpotPair::all(Spot::of({window.range(), window.range()}));
  const Coordinates first = broadcast(table.interior.first);
  const Coordinates last = broadcast(table.interior.last);
  const auto gaps = [&](Coordinates r)
                        HWY_ATTR { return hn::Or(hn::Sub(r, first), hn::Sub(last, r)); };
  TrialSet outside = 0;
  const std::size_t size = batch.size;
  for (std::size_t t = 0; t < size; t += ints_per_vector) {
    const SpotPair from = SpotPair::from(batch.from + t);
    const SpotPair to = from + SpotPair::from(batch.moves + t);
    const SpotPair end = to.places<two_sizes>();
    (to + SpotPair::all(grid.shift)).store_to(batch.shifted_ends + t);
    store(Ints(), slots_of(end - corner), batch.windows + t);
    store(Ints(), slots_of(from.places<two_sizes>()), batch.old_slots + t);
    store(Ints(), slots_of(end), batch.new_slots + t);
    const auto signs = hn::ShiftRight<15>(SpotPair{gaps(end.first), gaps(end.second)}.packed());
    outside |= bits_of(Ints(), hn::Ne(unshuffled(hn::BitCast(Ints(), signs)), hn::Zero(Ints())))
               << t;
  }
  return ~outside;
}

/// Lane by lane, the least gaps of the moves from the `t`-th on.
template <bool two_sizes>
HWY_INLINE Coordinates least_gaps_from(Window<two_sizes> window, SlotGrid grid, const Batch& batch,
                                       std::size_t t) {
  const auto of_one = [&](std::size_t i) HWY_ATTR {
    return least_gaps(window, grid.slots + batch.windows[i], grid.stride, batch.shifted_ends[i]);
  };
  const auto of_two = [&](std::size_t first) HWY_ATTR {
    const Coordinates a = of_one(first);
    const Coordinates b = of_one(first + 1);
    return hn::Min(hn::InterleaveLower(Ints(), a, b), hn::InterleaveUpper(Ints(), a, b));
  };
  const auto of_four = [&](std::size_t first) HWY_ATTR {
    const hn::Repartition<std::int64_t, Ints> pairs;
    const auto a = hn::BitCast(pairs, of_two(first));
    const auto b = hn::BitCast(pairs, of_two(first + 2));
    return hn::Min(hn::BitCast(Ints(), hn::InterleaveLower(pairs, a, b)),
                   hn::BitCast(Ints(), hn::InterleaveUpper(pairs, a, b)));
  };
  const auto in_halves = [&](std::size_t lower, std::size_t upper) HWY_ATTR {
    const Coordinates a = of_four(lower);
    const Coordinates b = of_four(upper);
    return hn::Min(hn::ConcatLowerLower(Ints(), b, a), hn::ConcatUpperUpper(Ints(), b, a));
  };
  if constexpr (ints_per_vector == 4) return of_four(t);
  if constexpr (ints_per_vector == 8) return in_halves(t, t + 4);
  const Coordinates even = in_halves(t, t + 8);
  const Coordinates odd = in_halves(t + 4, t + 12);
  return hn::Min(hn::OddEvenBlocks(odd, even),
                 hn::SwapAdjacentBlocks(hn::OddEvenBlocks(even, odd)));
}

template <bool two_sizes>
HWY_NOINLINE Verdicts preview(Window<two_sizes> window, const Table& table, Batch& batch) {
  if (!table.outline.has_short_moves()) return {};
  const TrialSet located = locate_moves(window, table, batch);
  TrialSet doubtful = 0;
  TrialSet rejected = 0;
  for (std::size_t t = 0; t < batch.size; t += ints_per_vector) {
    const Coordinates gaps = least_gaps_from(window, table.grid, batch, t);
    doubtful |= may_overlap<two_sizes>(gaps) << t;
    rejected |= must_overlap<two_sizes>(gaps) << t;
  }
  // Moves beyond the margin are counted, so those that might be must be looked at. A torus has
  // none.
  return {located & ~doubtful, table.torus != nullptr ? rejected : located & rejected};
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
