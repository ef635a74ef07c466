// The loop over a turn's trials, a batch at a time: propose, decide what can be decided early,
// move.

#if defined(ACTIVEDISKS_TRIALS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_TRIALS_INL
#undef ACTIVEDISKS_TRIALS_INL
#else
#define ACTIVEDISKS_TRIALS_INL
#endif

#include <bit>

#include "kernels/cpu/mover-inl.hpp"
#include "kernels/cpu/preview-inl.hpp"
#include "kernels/cpu/screen-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// Reads where the disks of two trials are, and for the screen their obstacles.
template <bool screened>
struct Gather {
  Batch& batch;
  const Spot* spots;
  const std::uint32_t* blockers;
  const Spot* slots;
  Upcoming::Share prefetch;

  HWY_INLINE void operator()(std::size_t t, std::size_t first, std::size_t second) const {
    store_two(TwoParcels{parcel(spots[first]), parcel(spots[second])}, batch.from + t);
    if (screened) {
      store_two(TwoParcels{parcel(slots[blockers[first]]), parcel(slots[blockers[second]])},
                batch.obstacles + t);
    }
    prefetch(t);
  }
};

/// In clusters the screen rejects nearly all. The others are worth locating if they are many.
template <bool two_sizes>
HWY_INLINE Verdicts screen_and_locate(Window<two_sizes> window, const Table& table, Batch& batch) {
  constexpr int worth_locating = 10;
  const TrialSet rejected = screen(window, batch, table.grid.shift);
  const bool locate =
      std::popcount(batch.present & ~rejected) >= worth_locating && table.outline.has_short_moves();
  return {locate ? locate_moves(window, table, batch) & ~rejected : 0, rejected};
}

template <bool noisy, bool two_sizes, bool screened>
HWY_NOINLINE Counters run_batches(const Table& table, const Trials& trials, Residents& disks,
                                  const Upcoming& next, MoveLog& log) {
  const Window<two_sizes> window{table.outline.species};
  Proposer<noisy> proposer(trials, {disks.phases(), disks.size()});
  const Gate gate(trials, table.outline, disks);
  Mover<two_sizes, screened> mover(table, gate, log);
  Batch batch;
  for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
    proposer.propose(
        first, batch,
        Gather<screened>{batch, table.spots, table.blockers, table.grid.slots, next.share(first)});
    next.prefetch_rim(first / batch_size);
    mover.make(batch,
               screened ? screen_and_locate(window, table, batch) : preview(window, table, batch));
  }
  Counters counters = mover.counters();
  counters.trials = trials.count;
  if (screened) disks.screen_account.book(counters, mover.stale_blockers());
  return counters;
}

/// Makes the trials of disks on a slot grid. Only the moves that are tested one by one are logged.
inline Counters run_trials(const Table& table, const Trials& trials, Residents& disks,
                           const Upcoming& next, MoveLog& log) {
  static constexpr decltype(&run_batches<false, false, false>) versions[] = {
      run_batches<false, false, false>, run_batches<false, false, true>,
      run_batches<false, true, false>,  run_batches<false, true, true>,
      run_batches<true, false, false>,  run_batches<true, false, true>,
      run_batches<true, true, false>,   run_batches<true, true, true>};
  const int version = (trials.is_noisy() ? 4 : 0) +
                      (table.outline.species.has_two_sizes() ? 2 : 0) +
                      (disks.screen_account.is_open() ? 1 : 0);
  return versions[version](table, trials, disks, next, log);
}

template <bool noisy>
HWY_NOINLINE std::uint32_t run_unhindered_trials(const Trials& trials,
                                                 std::span<Position> positions, Phase* phases) {
  Proposals batch;
  Proposer<noisy> proposer(trials, {phases, positions.size()});
  for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
    proposer.propose(first, batch, Idle());
    const std::size_t count = std::popcount(batch.present);
    HWY_UNROLL(4)
    for (std::size_t t = 0; t < count; ++t) {
      positions[batch.disks[t]] += vector_cast<std::int64_t>(batch.moves[t]);
    }
  }
  return trials.count;
}

template <bool noisy>
HWY_NOINLINE std::uint32_t run_gated_trials(const Trials& trials, std::span<Position> positions,
                                            Phase* phases) {
  const Gate gate(trials);
  Proposals batch;
  Proposer<noisy> proposer(trials, {phases, positions.size()});
  std::uint32_t accepted = 0;
  for (std::uint32_t first = 0; first < trials.count; first += batch_size) {
    proposer.propose(first, batch, Idle());
    const std::size_t count = std::popcount(batch.present);
    const TrialSet doubts = gate.doubts(batch);
    for (std::size_t t = 0; t < count; ++t) {
      Position& position = positions[batch.disks[t]];
      const bool allowed =
          (doubts >> t & 1) == 0 || gate.allows(batch, t, vector_cast<double>(position));
      position += std::int64_t{allowed} * vector_cast<std::int64_t>(batch.moves[t]);
      accepted += allowed ? 1 : 0;
    }
  }
  return accepted;
}

/// Makes the trials of free disks, and returns how many were accepted.
template <bool noisy>
HWY_INLINE std::uint32_t run_free_trials(const Trials& trials, std::span<Position> positions,
                                         Phase* phases) {
  return trials.filter.is_open() ? run_unhindered_trials<noisy>(trials, positions, phases)
                                 : run_gated_trials<noisy>(trials, positions, phases);
}

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
