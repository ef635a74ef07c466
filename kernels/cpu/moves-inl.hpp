// From random bits to moves. Step vectors do not depend on positions, so a batch's moves are all
// known before any is made.

#if defined(ACTIVEDISKS_MOVES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_MOVES_INL
#undef ACTIVEDISKS_MOVES_INL
#else
#define ACTIVEDISKS_MOVES_INL
#endif

#include <algorithm>
#include <cstring>

#include "kernels/cpu/draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// A spot or a phase that is only being carried. x86 packs two doubles into a register faster than
/// two integers, and then one store serves both.
using Parcel [[gnu::may_alias]] = double;
using TwoParcels [[gnu::vector_size(16)]] = double;

HWY_INLINE Parcel& parcel(Phase& phase) { return reinterpret_cast<Parcel&>(phase); }
HWY_INLINE double parcel(const Spot& spot) { return reinterpret_cast<const Parcel&>(spot); }

HWY_INLINE void store_two(TwoParcels both, void* items) { std::memcpy(items, &both, sizeof both); }

/// Loops over a whole batch become vector code. Past the last trial they find moves that are never
/// made.
struct alignas(64) Moves {
  /// Of this batch and the next, by turns.
  Draws draws[2];
  /// Each trial's kick, and then its disk's phase after it.
  Phase phases[batch_size];
  Point moves[batch_size];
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

/// The moves of one turn, a batch at a time. Without noise, the compiler drops the coin and all
/// that depends on it.
template <bool noisy>
class Proposer {
 public:
  HWY_INLINE Proposer(const Trials& trials, std::span<Phase> phases, Moves& batch)
      : source_(trials, phases.size()), phases_(phases.data()), batch_(batch) {
    draw_apart(source_, 0, batch.draws[0], Idle());
  }

  /// Kicks the disks of the batch from trial `first` on, and finds its moves. It calls
  /// `visit(t, pick, next_pick)` for every other place in the batch. Returns the picks.
  template <class Visit>
  HWY_INLINE const std::uint32_t* propose(std::uint32_t first, Visit visit) {
    const Draws& draws = batch_.draws[first / batch_size % 2];
    Draws& next = batch_.draws[(first / batch_size + 1) % 2];
    if (source_.trials.species.first_b < source_.disks) {
      find_kicks(draws, source_.trials.species, batch_.phases);
    } else {
      find_kicks(draws, AllA(), batch_.phases);
    }
    if (const std::size_t count = source_.trials.count - first; count < batch_size) {
      std::fill(batch_.phases + count, batch_.phases + batch_size, Phase{});
    }
    draw_apart(source_, first + batch_size, next,
               KickTwo<Visit>{batch_.phases, draws.picks, phases_, visit});
    find_moves(draws, batch_.phases, batch_.moves);
    return draws.picks;
  }

 private:
  /// As a function of its own it has all the registers, and it needs them.
  template <class Meanwhile>
  static HWY_NOINLINE void draw_apart(const Source& source, std::uint32_t first, Draws& draws,
                                      const Meanwhile& meanwhile) {
    draw<noisy>(source, first, draws, meanwhile);
  }

  HWY_INLINE Rule rule() const {
    Rule known = source_.trials.rule;
    if (!noisy) known.coin = {};
    return known;
  }

  struct AllA {
    static Species of(std::uint32_t /*disk*/) { return Species::a; }
  };

  template <class Table>
  HWY_INLINE void find_kicks(const Draws& draws, Table table, Phase* HWY_RESTRICT kicks) const {
    const Rule rule = this->rule();
    for (std::size_t t = 0; t < batch_size; ++t) {
      const bool thermal = rule.is_thermal(draws.choices[t]);
      const Species species = table.of(draws.picks[t]);
      kicks[t].x = rule.kick(species, thermal, centred(draws.noise[2 * t]));
      kicks[t].y = rule.kick(species, thermal, centred(draws.noise[2 * t + 1]));
    }
  }

  HWY_INLINE void find_moves(const Draws& draws, const Phase* phases,
                             Point* HWY_RESTRICT moves) const {
    const Rule rule = this->rule();
    for (std::size_t t = 0; t < batch_size; ++t) {
      const bool thermal = rule.is_thermal(draws.choices[t]);
      moves[t].x = rule.move(thermal, centred(draws.noise[2 * t]), phases[t].x);
      moves[t].y = rule.move(thermal, centred(draws.noise[2 * t + 1]), phases[t].y);
    }
  }

  Source source_;
  Phase* phases_;
  Moves& batch_;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
