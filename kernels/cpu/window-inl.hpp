// The exact test of one move for overlap, against the window of slots round its end.
// All spots here are shifted.

#if defined(ACTIVEDISKS_WINDOW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_WINDOW_INL
#undef ACTIVEDISKS_WINDOW_INL
#else
#define ACTIVEDISKS_WINDOW_INL
#endif

#include "kernels/cpu/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

template <bool two_sizes>
HWY_INLINE bool touches(Window<two_sizes> window, Spot a, Spot b) {
  // Shifted spots wrap round.
  auto d = vector_cast<std::uint32_t>(a.point()) - vector_cast<std::uint32_t>(b.point());
  if (two_sizes) d.y = static_cast<std::int32_t>(d.y << 1) >> 1;  // Without the marks.
  return overlap(vector_cast<std::int32_t>(d), {0, 0},
                 window.species().contact(a.species(), b.species()));
}

#if ACTIVEDISKS_PLAIN_LOOPS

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

#else

/// Half a vector of slots, and then those above them.
HWY_INLINE Coordinates two_rows(const Spot* first, std::size_t stride) {
  const hn::Half<Ints> row;
  return hn::Combine(Ints(), load(row, first + stride), load(row, first));
}

/// A vector of a window's slots, from the `k`-th on. It may be wider than a row.
template <bool two_sizes>
HWY_INLINE Coordinates slots_in(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                                std::size_t k) {
  const Spot* const first = slots + window.offset(k, stride);
  if constexpr (spots_per_vector <= Window<two_sizes>::columns) {
    return load(Ints(), first);
  } else {
    return two_rows(first, stride);
  }
}

template <bool two_sizes>
HWY_NOINLINE std::uint64_t blockers_in(Window<two_sizes> window, const Spot* slots,
                                       std::size_t stride, Spot from, Spot to) {
  const hn::Repartition<std::int64_t, Ints> tag;
  const auto square = [&](Species other) HWY_ATTR {
    const std::int64_t contact = window.species().contact(to.species(), other);
    return hn::Set(tag, contact * contact);
  };
  const std::size_t count = window.slots();
  std::uint64_t bits = 0;
  HWY_UNROLL(8)
  for (std::size_t k = 0; k < count; k += spots_per_vector) {
    const auto others = hn::BitCast(tag, slots_in(window, slots, stride, k));
    Coordinates dx = hn::Sub(broadcast(to), hn::BitCast(Ints(), others));
    if (two_sizes) dx = hn::ShiftRight<1>(hn::Add(dx, dx));  // Without the marks.
    const Coordinates dy = hn::Shuffle2301(dx);
    const auto squared = hn::Add(hn::MulEven(dx, dx), hn::MulEven(dy, dy));
    const auto limit = two_sizes
                           ? hn::IfNegativeThenElse(others, square(Species::b), square(Species::a))
                           : square(Species::a);
    const auto itself = hn::Eq(others, broadcast(from, tag));
    bits |= bits_of(tag, hn::AndNot(itself, hn::Lt(squared, limit))) << k;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
