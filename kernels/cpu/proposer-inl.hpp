// The paper's first two steps, put together. Step vectors do not depend on positions, so a batch's
// moves are all known before any is tried.

#if defined(ACTIVEDISKS_PROPOSER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_PROPOSER_INL
#undef ACTIVEDISKS_PROPOSER_INL
#else
#define ACTIVEDISKS_PROPOSER_INL
#endif

#include <algorithm>
#include <cstring>
#include <type_traits>

#include "kernels/cpu/steps-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// A spot or a phase that is only being carried. x86 packs two doubles into a register faster than
/// two integers, and then one store serves both.
using Parcel [[gnu::may_alias]] = double;
using TwoParcels [[gnu::vector_size(16)]] = double;

HWY_INLINE Parcel& parcel(Phase& phase) { return reinterpret_cast<Parcel&>(phase); }
HWY_INLINE double parcel(const Spot& spot) { return reinterpret_cast<const Parcel&>(spot); }

HWY_INLINE void store_two(TwoParcels both, void* items) { std::memcpy(items, &both, sizeof both); }

/// A batch is filled in runs of this many trials. Those past its last trial are never made.
inline constexpr std::size_t run_size = 16;

/// A batch of trials: which disks, and what moves.
struct alignas(64) Proposals {
  Point moves[batch_size];
  const std::uint32_t* disks;
  /// Only if the trials are noisy.
  const std::uint32_t* luck;
  /// The trials, and as many more as make whole runs.
  std::size_t size;
  TrialSet present;
};

/// Kicks the disks of two trials, which may be the same disk, and shows them to `visit`.
template <class Visit>
struct KickTwo {
  Phase* HWY_RESTRICT kicks;
  const std::uint32_t* picks;
  Phase* phases;
  Visit visit;

  HWY_INLINE void operator()(std::size_t t) const {
    using Components [[gnu::vector_size(16)]] = std::uint32_t;
    const std::size_t first = picks[t];
    const std::size_t second = picks[t + 1];
    Components sum;
    std::memcpy(&sum, kicks + t, sizeof sum);
    sum += Components(TwoParcels{parcel(phases[first]), 0});
    parcel(phases[first]) = TwoParcels(sum)[0];
    sum += Components(TwoParcels{0, parcel(phases[second])});
    parcel(phases[second]) = TwoParcels(sum)[1];
    store_two(TwoParcels(sum), kicks + t);
    visit(t, first, second);
  }
};

/// For a caller with nothing to do meanwhile.
struct Idle {
  HWY_INLINE void operator()(auto...) const {}
};

/// The proposals of one turn, a batch at a time. Without noise, the compiler drops the coin and all
/// that depends on it.
template <bool noisy>
class Proposer {
 public:
  HWY_INLINE Proposer(const Trials& trials, std::span<Phase> phases)
      : source_{trials, static_cast<std::uint32_t>(phases.size())}, phases_(phases.data()) {
    draw_apart(source_, 0, size_from(0), draws_[0], Idle());
  }

  /// Fills the batch from trial `first` on. It calls `visit(t, disk, next_disk)` for every other
  /// place in the batch.
  template <class Visit>
  HWY_INLINE void propose(std::uint32_t first, Proposals& batch, Visit visit) {
    const Draws& draws = draws_[first / batch_size % 2];
    const KickTwo<Visit> kick_two{kicks_, draws.picks, phases_, visit};
    const std::size_t left = source_.trials.count - first;
    batch.disks = draws.picks;
    batch.luck = draws.luck;
    batch.size = size_from(first);
    batch.present = first_bits(left);
    if (left > batch_size) {
      find_kicks<noisy>(source_, draws, batch_size, kicks_);
      draw_apart(source_, first + batch_size, WholeBatch(), draws_[(first / batch_size + 1) % 2],
                 kick_two);
      find_moves<noisy>(source_, draws, batch_size, kicks_, batch.moves);
    } else {
      find_kicks<noisy>(source_, draws, batch.size, kicks_);
      std::fill_n(kicks_ + left, run_size, Phase{});
      for (std::size_t t = 0; t < batch.size; t += 2) kick_two(t);
      find_moves<noisy>(source_, draws, batch.size, kicks_, batch.moves);
    }
  }

 private:
  using WholeBatch = std::integral_constant<std::size_t, batch_size>;

  HWY_INLINE std::size_t size_from(std::uint32_t first) const {
    const std::size_t left = source_.trials.count - first;
    return std::min(batch_size, (left + run_size - 1) / run_size * run_size);
  }

  /// As a function of its own it has all the registers, and it needs them.
  template <class Count, class Meanwhile>
  static HWY_NOINLINE void draw_apart(const Source& source, std::uint32_t first, Count count,
                                      Draws& draws, const Meanwhile& meanwhile) {
    draw<noisy>(source, first, count, draws, meanwhile);
  }

  /// Of this batch and the next, by turns.
  Draws draws_[2];
  /// Each trial's kick, and then its disk's phase after it.
  Phase kicks_[batch_size + run_size];
  Source source_;
  Phase* phases_;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
