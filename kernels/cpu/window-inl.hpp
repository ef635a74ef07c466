// The test of one move against the window of slots round its end. All spots here are stamped.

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

template <bool two_sizes>
HWY_INLINE bool touches(Window<two_sizes> window, Spot a, Spot b) {
  // Stamped spots wrap round.
  auto d = vector_cast<std::uint32_t>(a.point()) - vector_cast<std::uint32_t>(b.point());
  if (two_sizes) d.y = static_cast<std::int32_t>(d.y << 1) >> 1;  // Without the marks.
  return overlap(vector_cast<std::int32_t>(d), {0, 0},
                 window.species().contact(a.species(), b.species()));
}

/// A bit for each slot, row by row, that blocks the move.
template <bool two_sizes>
HWY_INLINE std::uint64_t blockers_in(Window<two_sizes> window, const Spot* slots,
                                     std::size_t stride, Spot from, Spot to) {
  const std::size_t count = window.slots();
  std::uint64_t bits = 0;
  HWY_UNROLL(16)
  for (std::size_t k = 0; k < count; ++k) {
    const Spot other = slots[window.offset(k, stride)];
    bits |= std::uint64_t{touches(window, to, other) && other != from} << k;
  }
  return bits;
}

/// A bit, in any order, for each disk that touches `to`, and perhaps for others that very nearly
/// do.
template <bool two_sizes>
HWY_INLINE std::uint64_t suspects_in(Window<two_sizes> window, const Spot* slots,
                                     std::size_t stride, Spot to) {
  return blockers_in(window, slots, stride, SlotGrid::vacant, to);
}

#else

/// A vector of the slots from the `k`-th on: part of a row, a row, or two rows.
template <bool two_sizes>
HWY_INLINE Coordinates load_slots(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                                  std::size_t k) {
  const Spot* row = slots + window.offset(k, stride);
#if HWY_MAX_BYTES == 64
  if (spots_per_vector > window.columns) {
    const hn::Half<Halves> one_row;
    return hn::Combine(Halves(), load(one_row, row + stride), load(one_row, row));
  }
#endif
  return load(Halves(), row);
}

/// In each lane, what `limit` gives for the distance at which `mover` touches a disk whose mark is
/// the lane's sign.
template <bool two_sizes, class Tag, class Limit>
HWY_INLINE hn::Vec<Tag> by_contact(Window<two_sizes> window, Spot mover, Tag tag,
                                   hn::Vec<Tag> marks, Limit limit) {
  const auto with_a = hn::Set(tag, limit(window.species().contact(mover.species(), Species::a)));
  const auto with_b = hn::Set(tag, limit(window.species().contact(mover.species(), Species::b)));
  return two_sizes ? hn::IfNegativeThenElse(marks, with_b, with_a) : with_a;
}

template <bool two_sizes>
HWY_INLINE std::uint64_t blockers_in(Window<two_sizes> window, const Spot* slots,
                                     std::size_t stride, Spot from, Spot to) {
  const hn::RebindToSigned<Wide> tag;
  const auto square = [](std::int64_t contact) { return contact * contact; };
  const std::size_t count = window.slots();
  std::uint64_t bits = 0;
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; k += spots_per_vector) {
    const Coordinates others = load_slots(window, slots, stride, k);
    const Coordinates dx = unmarked<two_sizes>(hn::Sub(broadcast(to), others));
    const Coordinates dy = hn::Shuffle2301(dx);
    const auto squared = hn::Add(hn::MulEven(dx, dx), hn::MulEven(dy, dy));
    const auto limit = by_contact(window, to, tag, hn::BitCast(tag, others), square);
    const auto itself = hn::Eq(hn::BitCast(tag, others), broadcast(from, tag));
    bits |= bits_of(tag, hn::AndNot(itself, hn::Lt(squared, limit))) << k;
  }
  return bits;
}

template <bool two_sizes>
HWY_INLINE std::uint64_t suspects_in(Window<two_sizes> window, const Spot* slots,
                                     std::size_t stride, Spot to) {
  // In units of 128 ticks a separation fits in 16 bits, or saturates. Each axis errs by under one.
  static constexpr int unit_bits = 7;
  const auto square = [](std::int32_t contact) {
    const std::int32_t radius = (contact >> unit_bits) + 3;
    return radius * radius;
  };
  const std::size_t count = window.slots();
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t k = 0; k < count; k += 2 * spots_per_vector) {
    const SpotPair others{load_slots(window, slots, stride, k),
                          load_slots(window, slots, stride, k + spots_per_vector)};
    const SpotPair apart = SpotPair::all(to) - others;
    const auto d = hn::ReorderDemote2To(Quarters(), unmarked<two_sizes, unit_bits>(apart.first),
                                        unmarked<two_sizes, unit_bits>(apart.second));
    // Saturation keeps the sign of y, and puts it where the sum of its squares goes.
    const auto marks =
        hn::BitCast(Halves(), hn::ReorderDemote2To(Quarters(), others.first, others.second));
    const auto limit = by_contact(window, to, Halves(), marks, square);
    bits |= bits_of(Halves(), hn::Lt(dot_pairs(d, d), limit)) << k;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
