// Vectors of spots. Here and in the other -inl files, whatever needs explicit vectors stands after
// the plain loop that defines it, which is also the portable engine. Highway includes each file
// once for each instruction set, hence the unusual guards.

#if defined(ACTIVEDISKS_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_LANES_INL
#undef ACTIVEDISKS_LANES_INL
#else
#define ACTIVEDISKS_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstring>

#include "kernels/cpu/kernels.hpp"

#undef ACTIVEDISKS_PLAIN_LOOPS
#define ACTIVEDISKS_PLAIN_LOOPS (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

constexpr std::uint64_t first_bits(std::size_t count) {
  return count >= 64 ? ~0ULL : (1ULL << count) - 1;
}

/// Trials are made in batches, so that a set of them is one word, with a bit for each.
inline constexpr std::size_t batch_size = 64;
using TrialSet = std::uint64_t;

/// A bit for each byte, which is 0 or 1.
HWY_INLINE std::uint64_t bits_of(const std::uint8_t (&bytes)[64]) {
  std::uint64_t bits = 0;
  for (std::size_t i = 0; i < 64; i += 8) {
    std::uint64_t eight = 0;
    std::memcpy(&eight, bytes + i, 8);
    // The product gathers the lowest bits of eight bytes in its top one.
    bits |= eight * 0x0102'0408'1020'4080 >> 56 << i;
  }
  return bits;
}

#if ACTIVEDISKS_PLAIN_LOOPS

inline constexpr std::size_t spots_per_vector = 1;

/// A bit for each spot of a vector that lies within `zone`.
HWY_INLINE std::uint64_t within(const Spot* spots, Zone zone) {
  return zone.contains(*spots) ? 1 : 0;
}

/// Copies the spots of a vector that have a bit, moved by `offset`. It may write a whole vector.
HWY_INLINE void copy_chosen(const Spot* spots, std::uint64_t, Spot offset, Spot* out) {
  *out = *spots + offset;
}

#else

namespace hn = hwy::HWY_NAMESPACE;

// A spot fills one 64-bit lane, with x and y as its 32-bit halves.
using Wide = hn::ScalableTag<std::uint64_t>;
using Ints = hn::Repartition<std::int32_t, Wide>;
using Shorts = hn::Repartition<std::int16_t, Ints>;
using Coordinates = hn::Vec<Ints>;

inline constexpr std::size_t spots_per_vector = hn::MaxLanes(Wide());
inline constexpr std::size_t ints_per_vector = hn::MaxLanes(Ints());

template <class Tag>
HWY_INLINE hn::Vec<Tag> load(Tag tag, const void* memory) {
  return hn::LoadU(tag, static_cast<const hn::TFromD<Tag>*>(memory));
}

template <class Tag>
HWY_INLINE void store(Tag tag, hn::Vec<Tag> vector, void* memory) {
  hn::StoreU(vector, tag, static_cast<hn::TFromD<Tag>*>(memory));
}

template <class Tag>
HWY_INLINE std::uint64_t bits_of(Tag tag, hn::Mask<Tag> mask) {
  hwy::UnsignedFromSize<(hn::MaxLanes(Tag()) + 7) / 8> bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

template <class Tag = Ints>
HWY_INLINE hn::Vec<Tag> broadcast(Spot spot, Tag tag = {}) {
  return hn::BitCast(tag, hn::Set(hn::Repartition<std::uint64_t, Tag>(), spot.bits));
}

/// Two vectors of spots. Packed, each spot has one 32-bit lane, with x and y as its halves.
struct SpotPair {
  Coordinates first;
  Coordinates second;

  static HWY_INLINE SpotPair from(const void* memory) {
    const auto* ints = static_cast<const std::int32_t*>(memory);
    return {load(Ints(), ints), load(Ints(), ints + ints_per_vector)};
  }
  static HWY_INLINE SpotPair all(Spot spot) { return {broadcast(spot), broadcast(spot)}; }
  HWY_INLINE void store_to(Spot* spots) const {
    store(Ints(), first, spots);
    store(Ints(), second, spots + ints_per_vector / 2);
  }

  HWY_INLINE SpotPair operator+(SpotPair b) const {
    return {hn::Add(first, b.first), hn::Add(second, b.second)};
  }
  HWY_INLINE SpotPair operator-(SpotPair b) const {
    return {hn::Sub(first, b.first), hn::Sub(second, b.second)};
  }
  HWY_INLINE SpotPair operator>>(int bits) const {
    return {hn::ShiftRightSame(first, bits), hn::ShiftRightSame(second, bits)};
  }

  /// What does not fit in 16 bits saturates. The spots come in the order that `unshuffled` undoes.
  HWY_INLINE hn::Vec<Shorts> packed() const {
    return hn::ReorderDemote2To(Shorts(), first, second);
  }
  /// Packed lanes that are negative for the spots marked as large, as saturation keeps y's sign.
  HWY_INLINE Coordinates marks() const { return hn::BitCast(Ints(), packed()); }

  /// Spots without their marks, if they have any.
  template <bool marked>
  HWY_INLINE SpotPair places() const {
    const Coordinates keep = hn::Set(Ints(), INT32_MAX);
    return marked ? SpotPair{hn::And(first, keep), hn::And(second, keep)} : *this;
  }
  /// Differences of spots without their marks, in units of 2^bits ticks.
  template <bool marked>
  HWY_INLINE SpotPair separations(int bits) const {
    // Shifts are a step apart in x even modulo 2^31, so x may as well lose the same bit as y.
    return marked ? (*this + *this) >> (bits + 1) : *this >> bits;
  }
};

/// Puts packed lanes in order: x86 packs each 128 bits on their own.
HWY_INLINE Coordinates unshuffled(Coordinates lanes) {
  if constexpr (ints_per_vector == 4) return lanes;
  static constexpr auto order = [] {
    std::array<std::int32_t, ints_per_vector> from{};
    for (std::size_t k = 0; k < from.size(); ++k)
      from[k] = k % spots_per_vector / 2 * 4 + k / spots_per_vector * 2 + k % 2;
    return from;
  }();
  return hn::TableLookupLanes(lanes, hn::SetTableIndices(Ints(), order.data()));
}

/// The sums of the products of neighbouring 16-bit lanes.
HWY_INLINE Coordinates dot_pairs(hn::Vec<Shorts> a, hn::Vec<Shorts> b) {
  Coordinates rest = hn::Zero(Ints());
  const Coordinates sum = hn::ReorderWidenMulAccumulate(Ints(), a, b, hn::Zero(Ints()), rest);
  return hn::RearrangeToOddPlusEven(sum, rest);
}

HWY_INLINE std::uint64_t within(const Spot* spots, Zone zone) {
  const Wide tag;
  const auto v = hn::AndNot(hn::Set(tag, Spot::large), load(tag, spots));
  const auto gaps =
      hn::Or(hn::Sub(v, broadcast(zone.first, tag)), hn::Sub(broadcast(zone.last, tag), v));
  return bits_of(tag, hn::Eq(hn::And(gaps, hn::Set(tag, Zone::sign_bits)), hn::Zero(tag)));
}

/// For each choice of spots, the halves to take. Highway's Compress copies its table on each call.
inline constexpr auto packing_orders = [] {
  std::array<std::array<std::uint8_t, 2 * spots_per_vector>, 1 << spots_per_vector> orders{};
  for (std::size_t bits = 0; bits < orders.size(); ++bits) {
    for (std::size_t half = 0, packed = 0; half < 2 * spots_per_vector; ++half) {
      if ((bits >> half / 2 & 1) != 0) orders[bits][packed++] = half;
    }
  }
  return orders;
}();

HWY_INLINE void copy_chosen(const Spot* spots, std::uint64_t bits, Spot offset, Spot* out) {
  const Ints tag;
  const auto order =
      hn::PromoteTo(tag, load(hn::Rebind<std::uint8_t, Ints>(), packing_orders[bits].data()));
  const auto moved = hn::BitCast(tag, hn::Add(load(Wide(), spots), broadcast(offset, Wide())));
  store(tag, hn::TableLookupLanes(moved, hn::IndicesFromVec(tag, order)), out);
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
