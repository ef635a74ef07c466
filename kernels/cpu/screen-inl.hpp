// Most trials fail, and against the disk that blocked the last one. One vector test screens those
// out. A trial comes back if its disk or that obstacle moves earlier in the batch, which tags show.

#if defined(ACTIVEDISKS_SCREEN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_SCREEN_INL
#undef ACTIVEDISKS_SCREEN_INL
#else
#define ACTIVEDISKS_SCREEN_INL
#endif

#include <algorithm>

#include "kernels/cpu/moves-inl.hpp"
#include "kernels/cpu/window-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// Equal spots have equal tags, stamped or not.
HWY_INLINE std::uint16_t tag_of(Spot spot) { return spot.bits & SlotGrid::tag_mask; }

/// A batch of trials, as things stood before the first was made.
struct Batch : Moves {
  Spot from[batch_size];
  /// What the slot of the disk's last blocker holds.
  Spot obstacles[batch_size];
  /// The tags of a failing trial's disk and of its obstacle.
  std::uint16_t tags[2 * batch_size];

  // Each trial's route: all that its test and its move need to know of the grid.
  Spot stamped_ends[batch_size];
  std::uint32_t windows[batch_size];
  std::uint32_t old_slots[batch_size];
  std::uint32_t new_slots[batch_size];
  /// All ones if the two are the same.
  std::uint32_t stays[batch_size];
};

#if ACTIVEDISKS_PLAIN_LOOPS

/// A bit for each trial that ends on its obstacle. It may miss some, and it leaves out any that
/// ends beyond `allowed`, for those have to be counted.
template <bool two_sizes>
HWY_INLINE std::uint64_t screen(Window<two_sizes> window, Batch& batch, SlotGrid grid,
                                Zone allowed) {
  std::uint64_t bits = 0;
  for (std::size_t t = 0; t < batch_size; ++t) {
    const Spot to = batch.from[t] + Spot::of(batch.moves[t]);
    const bool fails = touches(window, to + grid.stamp, batch.obstacles[t]) && allowed.contains(to);
    bits |= std::uint64_t{fails} << t;
    batch.tags[2 * t] = fails ? tag_of(batch.from[t]) : 0;
    batch.tags[2 * t + 1] = fails ? tag_of(batch.obstacles[t]) : 0;
  }
  return bits;
}

/// Finds routes for trials that end within `interior`, and returns a bit for each that it found.
/// Without vectors, it saves nothing to find any early.
template <bool two_sizes>
HWY_INLINE std::uint64_t find_routes(Window<two_sizes>, Batch&, SlotGrid, Zone) {
  return 0;
}

/// A bit for each trial that has this tag.
HWY_INLINE std::uint64_t with_tag(const Batch& batch, std::uint16_t tag) {
  std::uint64_t bits = 0;
  for (std::size_t k = 0; k < 2 * batch_size; ++k) {
    bits |= std::uint64_t{batch.tags[k] == tag} << k / 2;
  }
  return bits;
}

HWY_INLINE bool has_tag(const Batch& batch, std::uint16_t tag) {
  std::uint16_t found = 0;
  for (const std::uint16_t other : batch.tags) found |= other == tag ? 1 : 0;
  return found != 0;
}

#else

template <bool two_sizes>
HWY_INLINE std::uint64_t screen(Window<two_sizes> window, Batch& batch, SlotGrid grid,
                                Zone allowed) {
  const Halves lanes;
  const hn::RebindToFloat<Halves> floats;
  const Coordinates excess = hn::Set(lanes, window.species().excess);
  Coordinates least = broadcast(allowed.first);
  Coordinates most = broadcast(allowed.last);
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < batch_size; t += 2 * spots_per_vector) {
    const SpotPair from = SpotPair::from(batch.from + t);
    const SpotPair obstacles = SpotPair::from(batch.obstacles + t);
    const SpotPair to = from + SpotPair::from(batch.moves + t);
    const SpotPair ends{places<two_sizes>(to.first), places<two_sizes>(to.second)};
    least = hn::Min(least, hn::Min(ends.first, ends.second));
    most = hn::Max(most, hn::Max(ends.first, ends.second));

    Coordinates contact = hn::Set(lanes, diameter);
    if constexpr (two_sizes) {
      contact = hn::Add(contact, hn::Add(hn::And(hn::BroadcastSignBit(to.y()), excess),
                                         hn::And(hn::BroadcastSignBit(obstacles.y()), excess)));
    }
    // Floats are good to a few parts in 1e7, so an overlap this deep is certain.
    const auto certain = hn::Mul(hn::ConvertTo(floats, contact), hn::Set(floats, 0.999995F));

    const SpotPair apart = to + SpotPair::all(grid.stamp) - obstacles;
    const auto dx = hn::ConvertTo(floats, apart.x());
    const auto dy = hn::ConvertTo(floats, unmarked<two_sizes>(apart.y()));
    const auto squared = hn::MulAdd(dx, dx, hn::Mul(dy, dy));
    const auto fails = hn::RebindMask(lanes, hn::Lt(squared, hn::Mul(certain, certain)));
    bits |= bits_of(lanes, fails) << t;
    const auto tags =
        hn::OrAnd(hn::ShiftLeft<16>(obstacles.x()), from.x(), hn::Set(lanes, SlotGrid::tag_mask));
    store(lanes, hn::IfThenElseZero(fails, tags), batch.tags + 2 * t);
  }
  // Moves beyond the margin are so rare that one may as well spoil the whole screen.
  const auto kept =
      hn::And(hn::Eq(least, broadcast(allowed.first)), hn::Eq(most, broadcast(allowed.last)));
  return hn::AllTrue(lanes, kept) ? bits : 0;
}

template <bool two_sizes>
HWY_INLINE std::uint64_t find_routes(Window<two_sizes> window, Batch& batch, SlotGrid grid,
                                     Zone interior) {
  const Halves lanes;
  // It begins equally far along both axes.
  const Coordinates low = hn::Set(lanes, interior.first.point().x - 1);
  const Point beyond = interior.last.point() + Point{1, 1};
  const Coordinates corner = hn::Set(lanes, window.range());
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < batch_size; t += 2 * spots_per_vector) {
    const SpotPair from = SpotPair::from(batch.from + t);
    const SpotPair to = from + SpotPair::from(batch.moves + t);
    const Coordinates x = to.x();
    const Coordinates y = places<two_sizes>(to.y());
    (to + SpotPair::all(grid.stamp)).store_to(batch.stamped_ends + t);
    store(lanes, slots_of(grid, hn::Sub(x, corner), hn::Sub(y, corner)), batch.windows + t);
    const Coordinates old_slots = slots_of(grid, from.x(), places<two_sizes>(from.y()));
    const Coordinates new_slots = slots_of(grid, x, y);
    store(lanes, old_slots, batch.old_slots + t);
    store(lanes, new_slots, batch.new_slots + t);
    store(lanes, hn::VecFromMask(lanes, hn::Eq(old_slots, new_slots)), batch.stays + t);
    const auto not_past =
        hn::And(hn::Lt(x, hn::Set(lanes, beyond.x)), hn::Lt(y, hn::Set(lanes, beyond.y)));
    bits |= bits_of(lanes, hn::And(hn::Gt(hn::Min(x, y), low), not_past)) << t;
  }
  return bits;
}

HWY_INLINE hn::Mask<Quarters> equal_tags(const std::uint16_t* tags, std::uint16_t tag) {
  return hn::Eq(load(Quarters(), tags), hn::Set(Quarters(), static_cast<std::int16_t>(tag)));
}

HWY_INLINE std::uint64_t with_tag(const Batch& batch, std::uint16_t tag) {
  std::uint64_t bits = 0;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < batch_size; t += 2 * spots_per_vector) {
    const auto found = hn::VecFromMask(Quarters(), equal_tags(batch.tags + 2 * t, tag));
    bits |= bits_of(Halves(), hn::Ne(hn::BitCast(Halves(), found), hn::Zero(Halves()))) << t;
  }
  return bits;
}

HWY_INLINE bool has_tag(const Batch& batch, std::uint16_t tag) {
  auto found = equal_tags(batch.tags, tag);
  HWY_UNROLL(16)
  for (std::size_t k = 4 * spots_per_vector; k < 2 * batch_size; k += 4 * spots_per_vector) {
    found = hn::Or(found, equal_tags(batch.tags + k, tag));
  }
  return !hn::AllFalse(Quarters(), found);
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
