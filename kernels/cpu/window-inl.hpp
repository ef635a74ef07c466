// The test of one move against the 4 × 4 slots round its end. All spots here are stamped.

#if defined(ACTIVEDISKS_WINDOW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_WINDOW_INL
#undef ACTIVEDISKS_WINDOW_INL
#else
#define ACTIVEDISKS_WINDOW_INL
#endif

#include "kernels/cpu/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

#if ACTIVEDISKS_PLAIN_LOOPS

HWY_INLINE bool touches(Spot a, Spot b) {
  // Stamped spots wrap round.
  const auto d = vector_cast<std::uint32_t>(a.point()) - vector_cast<std::uint32_t>(b.point());
  return overlap(vector_cast<std::int32_t>(d), {0, 0});
}

/// A bit for each slot, row by row, that blocks the move.
HWY_INLINE std::uint32_t blockers_in(const Spot* window, std::size_t stride, Spot from, Spot to) {
  std::uint32_t bits = 0;
  HWY_UNROLL(16)
  for (std::size_t k = 0; k < 16; ++k) {
    const Spot other = window[k / 4 * stride + k % 4];
    bits |= std::uint32_t{touches(to, other) && other != from} << k;
  }
  return bits;
}

/// A bit, in any order, for each disk that touches `to`, and perhaps for others that very nearly
/// do.
HWY_INLINE std::uint32_t suspects_in(const Spot* window, std::size_t stride, Spot to) {
  return blockers_in(window, stride, SlotGrid::vacant, to);
}

#else

/// A vector of the slots from the `k`-th on: half a row, a row, or two rows.
HWY_INLINE Coordinates load_slots(const Spot* window, std::size_t stride, std::size_t k) {
  const Spot* row = window + k / 4 * stride + k % 4;
#if HWY_MAX_BYTES == 64
  const hn::Half<Halves> one_row;
  return hn::Combine(Halves(), load(one_row, row + stride), load(one_row, row));
#else
  return load(Halves(), row);
#endif
}

HWY_INLINE std::uint32_t blockers_in(const Spot* window, std::size_t stride, Spot from, Spot to) {
  const hn::RebindToSigned<Wide> tag;
  std::uint32_t bits = 0;
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < 16; k += spots_per_vector) {
    const Coordinates others = load_slots(window, stride, k);
    const Coordinates dx = hn::Sub(broadcast(to), others);
    const Coordinates dy = hn::Shuffle2301(dx);
    const auto squared = hn::Add(hn::MulEven(dx, dx), hn::MulEven(dy, dy));
    const auto itself = hn::Eq(hn::BitCast(tag, others), broadcast(from, tag));
    bits |= bits_of(tag, hn::AndNot(itself, hn::Lt(squared, hn::Set(tag, diameter_squared)))) << k;
  }
  return bits;
}

HWY_INLINE std::uint32_t suspects_in(const Spot* window, std::size_t stride, Spot to) {
  // In units of 128 ticks a separation fits in 16 bits, or saturates. Each axis errs by under one.
  constexpr int unit_bits = 7;
  constexpr std::int32_t radius = (diameter >> unit_bits) + 3;
  std::uint32_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t k = 0; k < 16; k += 2 * spots_per_vector) {
    const SpotPair apart =
        SpotPair::all(to) -
        SpotPair{load_slots(window, stride, k), load_slots(window, stride, k + spots_per_vector)};
    const auto d = hn::ReorderDemote2To(Quarters(), hn::ShiftRight<unit_bits>(apart.first),
                                        hn::ShiftRight<unit_bits>(apart.second));
    bits |= bits_of(Halves(), hn::Lt(dot_pairs(d, d), hn::Set(Halves(), radius * radius))) << k;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
