// A quicker test for overlap, in units of 128 ticks, so that a separation fits in 16 bits or
// saturates. It leaves the close calls to the exact test. All spots here are shifted.

#if defined(ACTIVEDISKS_ROUGH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_ROUGH_INL
#undef ACTIVEDISKS_ROUGH_INL
#else
#define ACTIVEDISKS_ROUGH_INL
#endif

#include "kernels/cpu/window-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

enum class Prospect : std::uint8_t { free, blocked, doubtful };

#if ACTIVEDISKS_PLAIN_LOOPS

/// For a short move.
template <bool two_sizes>
HWY_INLINE Prospect prospect_of(Window<two_sizes>, const Spot*, std::size_t, Spot) {
  return Prospect::doubtful;
}

/// Likewise, some of `blockers_in`.
template <bool two_sizes>
HWY_INLINE std::uint64_t sure_blockers_in(Window<two_sizes>, const Spot*, std::size_t, Spot) {
  return 0;
}

#else

inline constexpr int rough_bits = 7;
inline constexpr std::int32_t rough_diameter = diameter >> rough_bits;

/// A centre this near the end of a short move is the moving disk's own.
inline constexpr std::int32_t own_square = rough_diameter * rough_diameter / 4;
/// For one size, adding this to a square wraps the moving disk round to the largest gap.
inline constexpr std::int32_t wrapping_shift = INT32_MAX - own_square;

/// Packed lanes that grow with the gaps between the disks of each pair. Pairs that are less than
/// half a diameter apart count as far. `at_contact` has the squares at which two sizes touch.
template <bool two_sizes>
HWY_INLINE Coordinates rough_gaps(SpotPair disks, SpotPair others, Coordinates at_contact) {
  const auto apart = (disks - others).separations<two_sizes>(rough_bits).packed();
  const Coordinates square = dot_pairs(apart, apart);
  if (!two_sizes) return hn::Add(square, hn::Set(Ints(), wrapping_shift));
  return hn::IfThenElse(hn::Lt(square, hn::Set(Ints(), own_square)), hn::Set(Ints(), INT32_MAX),
                        hn::Sub(square, at_contact));
}

/// The same for disks of any sizes.
template <bool two_sizes>
HWY_INLINE Coordinates rough_gaps(Window<two_sizes> window, SpotPair disks, SpotPair others) {
  const Coordinates excess = hn::Set(Ints(), window.species().excess >> rough_bits);
  const Coordinates more = hn::Add(hn::And(disks.marks(), excess), hn::And(others.marks(), excess));
  const auto contact = hn::BitCast(Shorts(), hn::Add(hn::Set(Ints(), rough_diameter), more));
  return rough_gaps<two_sizes>(disks, others, dot_pairs(contact, contact));
}

/// A bit for each gap that is below contact by `errors` times the most that it can be wrong.
template <bool two_sizes, int errors>
HWY_INLINE std::uint64_t gaps_below(Coordinates gaps) {
  constexpr auto at_contact =
      two_sizes ? 0
                : static_cast<std::int32_t>(std::int64_t{rough_diameter} * rough_diameter +
                                            wrapping_shift);
  // Each axis errs by under one unit, and so do a diameter and each excess.
  constexpr std::int32_t error = two_sizes ? 9 * max_diameter * rough_diameter : 5 * rough_diameter;
  return bits_of(Ints(), hn::Lt(gaps, hn::Set(Ints(), at_contact - errors * error)));
}

template <bool two_sizes>
HWY_INLINE std::uint64_t may_overlap(Coordinates gaps) {
  return gaps_below<two_sizes, -1>(gaps);
}

template <bool two_sizes>
HWY_INLINE std::uint64_t must_overlap(Coordinates gaps) {
  return gaps_below<two_sizes, 1>(gaps);
}

/// The gaps from a move's end to a window's slots, from the `k`-th on.
template <bool two_sizes>
HWY_INLINE Coordinates gaps_in(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                               Spot to, std::size_t k) {
  const SpotPair others{slots_in(window, slots, stride, k),
                        slots_in(window, slots, stride, k + spots_per_vector)};
  // The species of the moving disk is as hard to guess as a coin, so there must be no branch on it.
  const std::int32_t excess = window.species().excess;
  const std::int32_t with_small = diameter + (excess & to.point().y >> 31);
  const auto square = [](std::int32_t contact) HWY_ATTR {
    return hn::Set(Ints(), (contact >> rough_bits) * (contact >> rough_bits));
  };
  // Saturation keeps the sign of y, which is the mark, and makes it that of the packed lane.
  return rough_gaps<two_sizes>(
      SpotPair::all(to), others,
      hn::IfNegativeThenElse(hn::BitCast(Ints(), others.packed()), square(with_small + excess),
                             square(with_small)));
}

/// Its least lane is the least gap in the window.
template <bool two_sizes>
HWY_INLINE Coordinates least_gaps(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                                  Spot to) {
  const std::size_t count = window.slots();
  Coordinates least = gaps_in(window, slots, stride, to, 0);
  HWY_UNROLL(16)
  for (std::size_t k = ints_per_vector; k < window.most_slots; k += ints_per_vector) {
    if (k >= count) break;
    least = hn::Min(least, gaps_in(window, slots, stride, to, k));
  }
  return least;
}

template <bool two_sizes>
HWY_INLINE Prospect prospect_of(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                                Spot to) {
  const Coordinates gaps = least_gaps(window, slots, stride, to);
  if (may_overlap<two_sizes>(gaps) == 0) return Prospect::free;
  return must_overlap<two_sizes>(gaps) != 0 ? Prospect::blocked : Prospect::doubtful;
}

template <bool two_sizes>
HWY_INLINE std::uint64_t sure_blockers_in(Window<two_sizes> window, const Spot* slots,
                                          std::size_t stride, Spot to) {
  const std::size_t count = window.slots();
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t k = 0; k < count; k += ints_per_vector) {
    bits |= must_overlap<two_sizes>(unshuffled(gaps_in(window, slots, stride, to, k))) << k;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
