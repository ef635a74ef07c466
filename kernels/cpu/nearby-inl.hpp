// Which of 64 spots are near a given one, roughly, in a dozen instructions.

#if defined(ACTIVEDISKS_NEARBY_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_NEARBY_INL
#undef ACTIVEDISKS_NEARBY_INL
#else
#define ACTIVEDISKS_NEARBY_INL
#endif

#include <algorithm>

#include "kernels/cpu/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// The blocks of a coarse lattice that up to 64 spots lie in. The lattice repeats after 256 blocks.
class alignas(64) Nearby {
 public:
  /// For spots within `range` ticks on both axes, with blocks of 2^block_bits ticks.
  HWY_INLINE Nearby(std::int64_t range, int block_bits)
      : bits_(static_cast<std::int16_t>(block_bits)),
        blocks_(static_cast<std::int16_t>((range >> block_bits) + 1)) {
    std::ranges::fill(to_lowest_, blocks_ + INT8_MIN);
    std::ranges::fill(beyond_, 2 * blocks_ + 1 + INT8_MIN);
  }

  /// It may read all 64.
  void assign(const Spot* spots, std::size_t count);

  /// A bit for each spot within the range of the `i`-th, and for some others.
  HWY_INLINE std::uint64_t around(std::size_t i) const { return around(columns_[i], rows_[i]); }

  /// Follows the `i`-th spot.
  HWY_INLINE void update(std::size_t i, Spot from, Spot to) {
    // A store would hold up the next load of the whole array.
    if (HWY_LIKELY(((from.bits ^ to.bits) >> bits_ & 0xFF'0000'00FF) == 0)) return;
    columns_[i] = column(to);
    rows_[i] = row(to);
  }

 private:
  HWY_INLINE std::uint8_t column(Spot spot) const { return spot.bits >> bits_; }
  HWY_INLINE std::uint8_t row(Spot spot) const { return spot.bits >> 32 >> bits_; }
  HWY_INLINE std::uint64_t around(std::uint8_t column, std::uint8_t row) const;

  std::uint8_t columns_[64]{};
  std::uint8_t rows_[64]{};
  /// In every lane: what takes the separations in range to the lowest values of a signed byte, and
  /// the first value beyond those.
  std::int8_t to_lowest_[64];
  std::int8_t beyond_[64];
  std::int16_t bits_;
  std::int16_t blocks_;
};

#if ACTIVEDISKS_PLAIN_LOOPS

HWY_NOINLINE inline void Nearby::assign(const Spot* spots, std::size_t count) {
  for (std::size_t i = 0; i < count; ++i) {
    columns_[i] = column(spots[i]);
    rows_[i] = row(spots[i]);
  }
}

HWY_INLINE std::uint64_t Nearby::around(std::uint8_t column, std::uint8_t row) const {
  std::uint8_t near[64];
  for (std::size_t i = 0; i < 64; ++i) {
    const std::uint8_t across = columns_[i] - column + blocks_;
    const std::uint8_t down = rows_[i] - row + blocks_;
    near[i] = std::max(across, down) <= static_cast<std::uint8_t>(2 * blocks_) ? 1 : 0;
  }
  return bits_of(near);
}

#else

using Bytes = hn::Repartition<std::int8_t, Ints>;

HWY_NOINLINE inline void Nearby::assign(const Spot* spots, std::size_t count) {
  const int bits = bits_;
  const auto blocks = [&](std::size_t i) HWY_ATTR {
    const auto both = (SpotPair::from(spots + i).places<true>() >> bits).packed();
    return hn::BitCast(Bytes(), unshuffled(hn::BitCast(Ints(), both)));
  };
  const auto pairs = [&](std::size_t i) HWY_ATTR {
    return hn::ConcatEven(Bytes(), blocks(i + ints_per_vector), blocks(i));
  };
  for (std::size_t i = 0; i < count; i += 4 * ints_per_vector) {
    const auto first = pairs(i);
    const auto second = pairs(i + 2 * ints_per_vector);
    store(Bytes(), hn::ConcatEven(Bytes(), second, first), columns_ + i);
    store(Bytes(), hn::ConcatOdd(Bytes(), second, first), rows_ + i);
  }
}

HWY_INLINE std::uint64_t Nearby::around(std::uint8_t column, std::uint8_t row) const {
  const auto all = [](int byte)
                       HWY_ATTR { return hn::Set(Bytes(), static_cast<std::int8_t>(byte)); };
  const auto across = hn::Add(all(column), load(Bytes(), to_lowest_));
  const auto down = hn::Add(all(row), load(Bytes(), to_lowest_));
  const auto beyond = load(Bytes(), beyond_);
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t i = 0; i < 64; i += 4 * ints_per_vector) {
    const auto further = hn::Max(hn::Sub(across, load(Bytes(), columns_ + i)),
                                 hn::Sub(down, load(Bytes(), rows_ + i)));
    bits |= bits_of(Bytes(), hn::Lt(further, beyond)) << i;
  }
  return bits;
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
