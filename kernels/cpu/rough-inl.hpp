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

constexpr std::int32_t rough_square(std::int64_t length) {
  return static_cast<std::int32_t>(length * length >> 2 * rough_bits);
}

/// A centre this near the end of a short move is the moving disk's own.
inline constexpr std::int32_t own_square = rough_square(diameter / 2);
/// Adding this to a square wraps the moving disk round to the largest gap.
inline constexpr std::int32_t wrapping_shift = INT32_MAX - own_square;

/// The gaps of all pairs are put on the scale of the widest pair that there can be.
template <bool two_sizes>
inline constexpr std::int32_t widest_pair = (two_sizes ? max_diameter : 1) * diameter;

/// Packed lanes that grow with the least gap between each of some disks and the others that it is
/// shown. Pairs that are less than half a diameter apart count as far.
template <bool two_sizes>
class LeastGaps {
 public:
  HWY_INLINE LeastGaps(SpotPair disks, SpotPair first_others)
      : disks_(disks), to_any_(squares_to(first_others)), to_large_(hn::Zero(Ints())) {
    note_large(first_others, to_any_);
  }

  HWY_INLINE void show(SpotPair others) {
    const Coordinates squares = squares_to(others);
    to_any_ = hn::Min(to_any_, squares);
    note_large(others, squares);
  }

  HWY_INLINE Coordinates gaps(Window<two_sizes> window) const {
    if (!two_sizes) return to_any_;
    const auto to_scale = [&](Species other) HWY_ATTR {
      const auto of = [&](Species own) HWY_ATTR {
        return hn::Set(Ints(), rough_square(widest_pair<two_sizes>) -
                                   rough_square(window.species().contact(own, other)));
      };
      return hn::IfNegativeThenElse(disks_.marks(), of(Species::b), of(Species::a));
    };
    // Zero stands for a square of about 2^31, which leaves room for the sum.
    return hn::Min(hn::Add(hn::Min(to_any_, hn::Zero(Ints())), to_scale(Species::a)),
                   hn::Add(to_large_, to_scale(Species::b)));
  }

 private:
  HWY_INLINE Coordinates squares_to(SpotPair others) const {
    const auto apart = (disks_ - others).template separations<two_sizes>(rough_bits).packed();
    return hn::Add(dot_pairs(apart, apart), hn::Set(Ints(), wrapping_shift));
  }
  HWY_INLINE void note_large(SpotPair others, Coordinates squares) {
    if (two_sizes)
      to_large_ = hn::IfNegativeThenElse(others.marks(), hn::Min(to_large_, squares), to_large_);
  }

  SpotPair disks_;
  Coordinates to_any_;
  Coordinates to_large_;
};

/// A bit for each gap that is below contact by `errors` times the most that it can be wrong.
template <bool two_sizes, int errors>
HWY_INLINE std::uint64_t gaps_below(Coordinates gaps) {
  constexpr auto at_contact = static_cast<std::int32_t>(
      std::int64_t{rough_square(widest_pair<two_sizes>)} + wrapping_shift);
  // Each axis errs by under one unit, so the square of a length r errs by under 2√2 r + 2.
  constexpr std::int32_t error = 3 * widest_pair<two_sizes> / (1 << rough_bits);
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

/// Two vectors of a window's slots, from the `k`-th on.
template <bool two_sizes>
HWY_INLINE SpotPair pair_in(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                            std::size_t k) {
  return {slots_in(window, slots, stride, k),
          slots_in(window, slots, stride, k + spots_per_vector)};
}

template <bool two_sizes>
HWY_INLINE Prospect prospect_of(Window<two_sizes> window, const Spot* slots, std::size_t stride,
                                Spot to) {
  const std::size_t count = window.slots();
  LeastGaps<two_sizes> least(SpotPair::all(to), pair_in(window, slots, stride, 0));
  HWY_UNROLL(16)
  for (std::size_t k = ints_per_vector; k < window.most_slots; k += ints_per_vector) {
    if (k >= count) break;
    least.show(pair_in(window, slots, stride, k));
  }
  const Coordinates gaps = least.gaps(window);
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
    const LeastGaps<two_sizes> each(SpotPair::all(to), pair_in(window, slots, stride, k));
    bits |= must_overlap<two_sizes>(unshuffled(each.gaps(window))) << k;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
