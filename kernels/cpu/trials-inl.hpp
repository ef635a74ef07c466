// A cell's trials, in batches. Those that pass the screen are tested and made one by one, in order.

#if defined(ACTIVEDISKS_TRIALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_TRIALS_INL
#undef ACTIVEDISKS_TRIALS_INL
#else
#define ACTIVEDISKS_TRIALS_INL
#endif

#include <algorithm>
#include <bit>

#include "kernels/cpu/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// A cell's disks, laid out on the slot grid.
struct Table {
  SlotGrid grid;
  Spot* spots;
  std::uint32_t* blockers;
  Zone allowed;
  /// A move that ends here is allowed, and has no images.
  Zone interior;
  /// Takes the allowed moves that end outside the interior, so it may be null if there are none.
  Torus* torus = nullptr;
  /// Whether a move always ends on top of the place that it left.
  bool short_moves = false;
};

/// The trials that were screened out by what lay at this spot.
HWY_INLINE std::uint64_t reopened_by(const Batch& batch, Spot spot) {
  return HWY_UNLIKELY(has_tag(batch, tag_of(spot))) ? with_tag(batch, tag_of(spot)) : 0;
}

/// Whether another disk is in the way. If so, this one remembers where.
template <bool two_sizes>
HWY_INLINE bool is_blocked(Window<two_sizes> window, const Table& table, std::size_t disk,
                           std::uint32_t first_slot, Spot stamped_end) {
  const SlotGrid grid = table.grid;
  const std::uint64_t hits = blockers_in(window, grid.slots + first_slot, grid.stride,
                                         table.spots[disk] + grid.stamp, stamped_end);
  if (hits == 0) return false;
  table.blockers[disk] = first_slot + window.offset(std::countr_zero(hits), grid.stride);
  return true;
}

/// Makes any trial. Returns the trials that it reopens.
template <bool two_sizes>
HWY_NOINLINE std::uint64_t make_trial(Window<two_sizes> window, const Table& table,
                                      const Batch& batch, std::size_t disk, Point move,
                                      Counters& counters) {
  const SlotGrid grid = table.grid;
  const Spot from = table.spots[disk];
  Spot to = from + Spot::of(move);
  if (HWY_UNLIKELY(!table.allowed.contains(to))) {
    ++counters.beyond_margin;
    return 0;
  }
  if (is_blocked(window, table, disk, window.first_slot(grid, to), to + grid.stamp)) return 0;

  ++counters.accepted;
  grid.remove(from);
  std::uint64_t reopened = reopened_by(batch, from);
  if (table.interior.contains(to)) {
    grid.put(to);
  } else {
    for (const Spot image : table.torus->images(from)) {
      grid.remove(image);
      reopened |= reopened_by(batch, image);
    }
    to = table.torus->arrive(disk, to);
  }
  table.spots[disk] = to;
  table.blockers[disk] &= 0U - static_cast<std::uint32_t>(grid.slot(to) == grid.slot(from));
  return reopened;
}

/// Makes the `t`-th trial by its route. Returns whether the disk moved.
template <bool two_sizes>
HWY_INLINE bool follow_route(Window<two_sizes> window, const Table& table, const Batch& batch,
                             std::size_t t, std::size_t disk) {
  Spot* const slots = table.grid.slots;
  const Spot end = batch.stamped_ends[t];
  // After a short move, one suspect is the disk itself.
  const std::uint64_t suspects =
      suspects_in(window, slots + batch.windows[t], table.grid.stride, end);
  if (HWY_UNLIKELY((suspects & (suspects - 1)) != 0) &&
      is_blocked(window, table, disk, batch.windows[t], end)) {
    return false;
  }
  slots[batch.old_slots[t]] = SlotGrid::vacant;
  slots[batch.new_slots[t]] = end;
  table.spots[disk] = end - table.grid.stamp;
  table.blockers[disk] &= batch.stays[t];
  return true;
}

/// Makes the trials of a batch that have a bit in `present`.
template <bool two_sizes>
HWY_NOINLINE void make_trials(const Table& table, const Trials& trials, Batch& batch,
                              const std::uint32_t* picks, std::uint64_t present,
                              Counters& counters) {
  // For fewer trials than this, it costs less to work out each route when it is needed.
  constexpr int worth_routing = 6;
  const Window<two_sizes> window{trials.species};
  // Passed by the screen, or reopened since.
  std::uint64_t pending = present & ~screen(window, batch, table.grid, table.allowed);
  const std::uint64_t routed = table.short_moves && std::popcount(pending) >= worth_routing
                                   ? find_routes(window, batch, table.grid, table.interior)
                                   : 0;
  while (pending != 0) {
    const std::size_t t = std::countr_zero(pending);
    pending &= pending - 1;
    const std::size_t disk = picks[t];
    std::uint64_t reopened = 0;
    if (HWY_UNLIKELY((routed >> t & 1) == 0 || table.spots[disk] != batch.from[t])) {
      reopened = make_trial(window, table, batch, disk, batch.moves[t], counters);
    } else if (follow_route(window, table, batch, t, disk)) {
      ++counters.accepted;
      reopened = reopened_by(batch, batch.from[t]);
    }
    if (HWY_UNLIKELY(reopened != 0)) pending |= reopened & present & (~1ULL << t);
  }
}

/// Reads what the screen needs for two trials, and passes their place in the batch on.
template <class Then>
struct Gather {
  Batch& batch;
  const Spot* spots;
  const std::uint32_t* blockers;
  const Spot* slots;
  Then then;

  HWY_INLINE void operator()(std::size_t t, std::size_t first, std::size_t second) const {
    store_two(TwoParcels{parcel(spots[first]), parcel(spots[second])}, batch.from + t);
    store_two(TwoParcels{parcel(slots[blockers[first]]), parcel(slots[blockers[second]])},
              batch.obstacles + t);
    then(t);
  }
};

template <bool noisy, class Next>
HWY_NOINLINE Counters run_trials(const Table& table, const Trials& trials, std::span<Phase> phases,
                                 const Next& next) {
  const auto make = trials.species.has_two_sizes() ? make_trials<true> : make_trials<false>;
  Counters counters{.trials = trials.count};
  Batch batch;
  Proposer<noisy> proposer(trials, phases, batch);
  for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
    const Gather<typename Next::Share> gather{batch, table.spots, table.blockers, table.grid.slots,
                                              next.share(first, batch_size)};
    const std::uint32_t* picks = proposer.propose(first, gather);
    next.prefetch_rim(first / batch_size);
    make(table, trials, batch, picks, first_bits(trials.count - first), counters);
  }
  return counters;
}

template <bool noisy>
HWY_NOINLINE void run_free_trials(const Trials& trials, std::span<Position> positions,
                                  Phase* phases) {
  Moves batch;
  Proposer<noisy> proposer(trials, {phases, positions.size()}, batch);
  for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
    const std::uint32_t* picks = proposer.propose(first, Idle());
    const std::size_t count = std::min<std::size_t>(batch_size, trials.count - first);
    HWY_UNROLL(4)
    for (std::size_t t = 0; t < count; ++t) {
      positions[picks[t]] += vector_cast<std::int64_t>(batch.moves[t]);
    }
  }
}

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
