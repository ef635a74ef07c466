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

/// Finds the slots that each trial will read and write, all at once. Returns the trials that may be
/// cleared: those that are far from any margin, and need only a window's usual slots.
template <bool two_sizes>
HWY_INLINE TrialSet locate_moves(Window<two_sizes>, const Table&, Batch&) {
  return 0;
}

#else

template <bool two_sizes>
HWY_INLINE TrialSet locate_moves(Window<two_sizes> window, const Table& table, Batch& batch) {
  const SlotGrid grid = table.grid;
  const auto row_and_column = hn::BitCast(Shorts(), hn::Set(Ints(), grid.stride << 16 | 1));
  const auto slots_of = [&](SpotPair spots) HWY_ATTR {
    return unshuffled(dot_pairs((spots >> SlotGrid::slot_bits).packed(), row_and_column));
  };
  const SpotPair corner = SpotPair::all(Spot::of({window.range(), window.range()}));
  const Coordinates first = broadcast(table.interior.first);
  const Coordinates last = broadcast(table.interior.last);
  const Coordinates usual = broadcast(Spot::of({window.usual_offset(), window.usual_offset()}));
  const auto to_edges = [&](Coordinates r)
                            HWY_ATTR { return hn::Or(hn::Sub(r, first), hn::Sub(last, r)); };
  const auto to_spare = [&](Coordinates r) HWY_ATTR {
    const Coordinates within_slot = hn::Set(Ints(), SlotGrid::slot_width - 1);
    return hn::Sub(usual, hn::And(hn::Sub(r, corner.first), within_slot));
  };
  const auto negative = [](SpotPair gaps) HWY_ATTR {
    const auto signs = hn::BitCast(Ints(), hn::ShiftRight<15>(gaps.packed()));
    return bits_of(Ints(), hn::Ne(unshuffled(signs), hn::Zero(Ints())));
  };
  TrialSet outside = 0;
  static_assert(Window<false>{}.usual_slots() == Window<false>{}.slots());
  TrialSet unusual = 0;
  const std::size_t size = batch.size;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < size; t += ints_per_vector) {
    const SpotPair from = SpotPair::from(batch.from + t);
    const SpotPair to = from + SpotPair::from(batch.moves + t);
    const SpotPair end = to.places<two_sizes>();
    (to + SpotPair::all(grid.shift)).store_to(batch.shifted_ends + t);
    store(Ints(), slots_of(end - corner), batch.windows + t);
    store(Ints(), slots_of(from.places<two_sizes>()), batch.old_slots + t);
    store(Ints(), slots_of(end), batch.new_slots + t);
    outside |= negative({to_edges(end.first), to_edges(end.second)}) << t;
    if (two_sizes) unusual |= negative({to_spare(end.first), to_spare(end.second)}) << t;
  }
  batch.with_images = table.torus != nullptr ? outside : 0;
  return ~unusual & (~outside | batch.with_images);
}

/// Shows `least` the usual slots of two windows, but for the first vector of each.
template <bool two_sizes>
HWY_INLINE void show_windows(LeastGaps<two_sizes>& least, Window<two_sizes> window,
                             std::size_t stride, const Spot* first, const Spot* second) {
  // A vector of four slots would be half wasted on the end of a row, so there it takes two rows.
  constexpr bool splits_rows = two_sizes && spots_per_vector == 4;
  constexpr std::size_t step = splits_rows ? Window<two_sizes>::columns : spots_per_vector;
  const std::size_t count = window.usual_slots();
  HWY_UNROLL(16)
  for (std::size_t k = step; k < window.most_slots; k += step) {
    if (k >= window.fewest_slots && k >= count) break;
    least.show({slots_in(window, first, stride, k), slots_in(window, second, stride, k)});
  }
  if (!splits_rows) return;
  const std::size_t side = count / window.columns;
  for (std::size_t column = spots_per_vector; column < side; column += 2) {
    HWY_UNROLL(4)
    for (std::size_t row = 0; row < window.columns; row += 2) {
      if (row >= 4 && row >= side) break;
      const std::size_t corner = row * stride + column;
      least.show({two_rows(first + corner, stride), two_rows(second + corner, stride)});
    }
  }
}

/// Lane by lane, the least gaps of the moves from the `t`-th on.
template <bool two_sizes>
HWY_INLINE Coordinates least_gaps_from(Window<two_sizes> window, SlotGrid grid, const Batch& batch,
                                       std::size_t t) {
  // Two moves share each packed vector. In every four of its lanes, each has two.
  const auto of_two = [&](std::size_t i, std::size_t j) HWY_ATTR {
    const Spot* const first = grid.slots + batch.windows[i];
    const Spot* const second = grid.slots + batch.windows[j];
    LeastGaps<two_sizes> least(
        {broadcast(batch.shifted_ends[i]), broadcast(batch.shifted_ends[j])},
        {slots_in(window, first, grid.stride, 0), slots_in(window, second, grid.stride, 0)});
    show_windows(least, window, grid.stride, first, second);
    return least.gaps(window);
  };
  const auto of_four = [&](std::size_t first) HWY_ATTR {
    const Coordinates even = of_two(first, first + 2);
    const Coordinates odd = of_two(first + 1, first + 3);
    return hn::Min(hn::OddEven(odd, even), hn::Shuffle2301(hn::OddEven(even, odd)));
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
  // Moves beyond the margin are counted, so those that might be must be looked at.
  return {located & ~doubtful, located & rejected};
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
