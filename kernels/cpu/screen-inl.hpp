// A short cut for the paper's third step, the test for overlap. A disk in a cluster pushes against
// the same neighbour for many sweeps, so most moves are rejected by the disk that rejected the last
// one. The screen tries that one obstacle alone, for a whole batch at once.

#if defined(ACTIVEDISKS_SCREEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_SCREEN_INL
#undef ACTIVEDISKS_SCREEN_INL
#else
#define ACTIVEDISKS_SCREEN_INL
#endif

#include "kernels/cpu/batch-inl.hpp"
#include "kernels/cpu/rough-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

#if ACTIVEDISKS_PLAIN_LOOPS

/// The trials whose disks would overlap their obstacles after moving. It may miss some.
template <bool two_sizes>
HWY_INLINE TrialSet screen(Window<two_sizes> window, const Batch& batch, Spot shift) {
  TrialSet rejected = 0;
  for (std::size_t t = 0; t < batch.size; ++t) {
    const Spot end = batch.from[t] + Spot::of(batch.moves[t]);
    rejected |= TrialSet{touches(window, end + shift, batch.obstacles[t])} << t;
  }
  return rejected;
}

#else

template <bool two_sizes>
HWY_INLINE TrialSet screen(Window<two_sizes> window, const Batch& batch, Spot shift) {
  TrialSet rejected = 0;
  HWY_UNROLL(8)
  for (std::size_t t = 0; t < batch_size; t += ints_per_vector) {
    const SpotPair ends = SpotPair::from(batch.from + t) + SpotPair::from(batch.moves + t);
    const LeastGaps<two_sizes> each(ends + SpotPair::all(shift),
                                    SpotPair::from(batch.obstacles + t));
    rejected |= must_overlap<two_sizes>(unshuffled(each.gaps(window))) << t;
  }
  return rejected;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
