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
#include <type_traits>

#include "kernels/cpu/kernels.hpp"

#undef ACTIVEDISKS_PLAIN_LOOPS
#define ACTIVEDISKS_PLAIN_LOOPS (HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128)

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

constexpr std::uint64_t first_bits(std::size_t count) {
  return count >= 64 ? ~0ULL : (1ULL << count) - 1;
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
using Halves = hn::Repartition<std::int32_t, Wide>;
using Quarters = hn::Repartition<std::int16_t, Wide>;
using Coordinates = hn::Vec<Halves>;

inline constexpr std::size_t spots_per_vector = hn::MaxLanes(Wide());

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
  std::conditional_t<hn::MaxLanes(Tag()) <= 8, std::uint8_t, std::uint16_t> bits = 0;
  static_assert(hn::MaxLanes(Tag()) <= 8 * sizeof(bits));
  hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

template <class Tag = Halves>
HWY_INLINE hn::Vec<Tag> broadcast(Spot spot, Tag tag = {}) {
  return hn::BitCast(tag, hn::Set(Wide(), spot.bits));
}

/// Two vectors of spots.
struct SpotPair {
  Coordinates first;
  Coordinates second;

  static HWY_INLINE SpotPair from(const void* memory) {
    const auto* spots = static_cast<const Spot*>(memory);
    return {load(Halves(), spots), load(Halves(), spots + spots_per_vector)};
  }
  static HWY_INLINE SpotPair all(Spot spot) { return {broadcast(spot), broadcast(spot)}; }
  HWY_INLINE void store_to(Spot* spots) const {
    store(Halves(), first, spots);
    store(Halves(), second, spots + spots_per_vector);
  }

  HWY_INLINE Coordinates x() const { return hn::ConcatEven(Halves(), second, first); }
  HWY_INLINE Coordinates y() const { return hn::ConcatOdd(Halves(), second, first); }

  HWY_INLINE SpotPair operator+(SpotPair b) const {
    return {hn::Add(first, b.first), hn::Add(second, b.second)};
  }
  HWY_INLINE SpotPair operator-(SpotPair b) const {
    return {hn::Sub(first, b.first), hn::Sub(second, b.second)};
  }
};

/// Differences of spots without their marks, if they have any, and in units of 2^bits ticks.
template <bool marked, int bits = 0>
HWY_INLINE Coordinates unmarked(Coordinates v) {
  // Stamps are a step apart in x even modulo 2^31, so x may as well lose the same bit as y.
  if constexpr (marked) return hn::ShiftRight<bits + 1>(hn::ShiftLeft<1>(v));
  if constexpr (bits > 0) return hn::ShiftRight<bits>(v);
  return v;
}

/// Spots, or one of their coordinates, without their marks.
template <bool marked>
HWY_INLINE Coordinates places(Coordinates v) {
  return marked ? hn::And(v, hn::Set(Halves(), INT32_MAX)) : v;
}

/// The sums of the products of neighbouring 16-bit lanes.
HWY_INLINE Coordinates dot_pairs(hn::Vec<Quarters> a, hn::Vec<Quarters> b) {
  Coordinates rest = hn::Zero(Halves());
  const Coordinates sum = hn::ReorderWidenMulAccumulate(Halves(), a, b, hn::Zero(Halves()), rest);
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
  const Halves tag;
  const auto order =
      hn::PromoteTo(tag, load(hn::Rebind<std::uint8_t, Halves>(), packing_orders[bits].data()));
  const auto moved = hn::BitCast(tag, hn::Add(load(Wide(), spots), broadcast(offset, Wide())));
  store(tag, hn::TableLookupLanes(moved, hn::IndicesFromVec(tag, order)), out);
}

HWY_INLINE Coordinates slots_of(SlotGrid grid, Coordinates x, Coordinates y) {
  // Rows and strides fit in 16 bits, and those products are the cheaper.
  const auto rows = hn::BitCast(Quarters(), hn::ShiftRight<SlotGrid::slot_bits>(y));
  const auto stride = hn::BitCast(Quarters(), hn::Set(Halves(), grid.stride));
  return hn::Add(dot_pairs(rows, stride), hn::ShiftRight<SlotGrid::slot_bits>(x));
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
