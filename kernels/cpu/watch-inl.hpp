// Which of a short cut's verdicts the move of trial `now` puts out of date. Each short cut has a
// watch with these members. It names every later trial that is upset. It may name others too, even
// earlier or absent ones.
//
//   assign(batch, verdicts)   Begins to watch a batch.
//   upset_by(now)             For the move that the batch holds.
//   upset_by(now, from, to)   For any move, of a disk or of its image.

#if defined(ACTIVEDISKS_WATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_WATCH_INL
#undef ACTIVEDISKS_WATCH_INL
#else
#define ACTIVEDISKS_WATCH_INL
#endif

#include "kernels/cpu/batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// The screen's verdict on a trial rests on two disks alone: its own, and its obstacle. The watch
/// knows each by the lowest 16 bits of its spot.
class alignas(64) ScreenWatch {
 public:
  HWY_INLINE explicit ScreenWatch(const Table& table) : shift_(key(table.grid.shift)) {}

  void assign(const Batch& batch, Verdicts verdicts);
  HWY_INLINE TrialSet upset_by(std::size_t now) const { return resting_on(disks_[now], now); }
  HWY_INLINE TrialSet upset_by(std::size_t now, Spot from, Spot /*to*/) const {
    return resting_on(key(from), now);
  }

 private:
  static HWY_INLINE std::int16_t key(Spot spot) { return static_cast<std::int16_t>(spot.bits); }
  HWY_INLINE TrialSet resting_on(std::int16_t disk, std::size_t now) const;

  std::int16_t disks_[batch_size]{};
  std::int16_t obstacles_[batch_size]{};
  std::int16_t shift_;
};

#if ACTIVEDISKS_PLAIN_LOOPS

HWY_INLINE void ScreenWatch::assign(const Batch& batch, Verdicts) {
  for (std::size_t t = 0; t < batch.size; ++t) {
    disks_[t] = key(batch.from[t]);
    obstacles_[t] = static_cast<std::int16_t>(key(batch.obstacles[t]) - shift_);
  }
}

HWY_INLINE TrialSet ScreenWatch::resting_on(std::int16_t disk, std::size_t) const {
  std::uint8_t rests[batch_size];
  for (std::size_t t = 0; t < batch_size; ++t)
    rests[t] = int{disks_[t] == disk} | int{obstacles_[t] == disk};
  return bits_of(rests);
}

/// Without vectors, the preview gives no verdicts.
template <bool two_sizes>
struct PreviewWatch {
  explicit PreviewWatch(const Table&) {}
  void assign(const Batch&, Verdicts) {}
  TrialSet upset_by(auto...) const { return 0; }
};

#else

/// The trials for which the mask `test(t)` is set, a vector at a time. It skips two vectors once
/// both are before `now`. To skip each would cost more in misjudged branches than it saves.
template <class Tag, class Test>
HWY_INLINE TrialSet trials_from(std::size_t now, Tag tag, Test test) {
  constexpr std::size_t lanes = hn::MaxLanes(Tag());
  TrialSet trials = 0;
  HWY_UNROLL(8)
  for (std::size_t t = 0; t < batch_size; t += 2 * lanes) {
    if (t + 2 * lanes < batch_size && t + 2 * lanes <= now) continue;
    trials |= (bits_of(tag, test(t)) | bits_of(tag, test(t + lanes)) << lanes) << t;
  }
  return trials;
}

/// The lowest 16 bits of each coordinate, in order.
HWY_INLINE hn::Vec<Shorts> low_halves(SpotPair spots) {
  return hn::ConcatEven(Shorts(), hn::BitCast(Shorts(), spots.second),
                        hn::BitCast(Shorts(), spots.first));
}

HWY_INLINE void ScreenWatch::assign(const Batch& batch, Verdicts) {
  const auto keys = [](const Spot* spots) HWY_ATTR {
    const auto columns = [](SpotPair pair)
                             HWY_ATTR { return hn::ConcatEven(Ints(), pair.second, pair.first); };
    return low_halves(
        {columns(SpotPair::from(spots)), columns(SpotPair::from(spots + ints_per_vector))});
  };
  const auto shift = hn::Set(Shorts(), shift_);
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < batch_size; t += 2 * ints_per_vector) {
    store(Shorts(), keys(batch.from + t), disks_ + t);
    store(Shorts(), hn::Sub(keys(batch.obstacles + t), shift), obstacles_ + t);
  }
}

HWY_INLINE TrialSet ScreenWatch::resting_on(std::int16_t disk, std::size_t now) const {
  const auto all = hn::Set(Shorts(), disk);
  return trials_from(now, Shorts(), [&](std::size_t t) HWY_ATTR {
    return hn::Or(hn::Eq(all, load(Shorts(), disks_ + t)),
                  hn::Eq(all, load(Shorts(), obstacles_ + t)));
  });
}

/// A disk upsets a cleared trial by entering its way, and a rejected one by leaving it. Moves are
/// short, so a disk is in the way of its own other trials at both ends, and upsets them all. The
/// watch keeps 16 bits of each coordinate, in units of 1024 ticks, so it repeats after 45
/// diameters.
template <bool two_sizes>
class alignas(64) PreviewWatch {
 public:
  HWY_INLINE explicit PreviewWatch(const Table& table)
      : species_(Window<two_sizes>{table.outline.species}.species()) {}

  HWY_INLINE void assign(const Batch& batch, Verdicts verdicts) {
    batch_ = &batch;
    HWY_UNROLL(4)
    for (std::size_t t = 0; t < batch_size; t += ints_per_vector) {
      const SpotPair from = SpotPair::from(batch.from + t);
      store(Shorts(), low_halves(from >> bits), starts_ + t);
      store(Shorts(), low_halves((from + SpotPair::from(batch.moves + t)) >> bits), ends_ + t);
      const std::uint64_t rejected = verdicts.rejected >> t;
      store(Ints(),
            hn::VecFromMask(
                Ints(), hn::LoadMaskBits(Ints(), reinterpret_cast<const std::uint8_t*>(&rejected))),
            rejected_ + t);
      if (!two_sizes) continue;
      const Coordinates marks = hn::ConcatOdd(Ints(), from.second, from.first);
      for (const Species mover : {Species::a, Species::b}) {
        store(Ints(),
              hn::IfNegativeThenElse(marks, limit(mover, Species::b), limit(mover, Species::a)),
              limits_[static_cast<int>(mover)] + t);
      }
    }
  }

  HWY_INLINE TrialSet upset_by(std::size_t now) const {
    return in_the_way(now, starts_[now], ends_[now], batch_->from[now].species());
  }
  HWY_INLINE TrialSet upset_by(std::size_t now, Spot from, Spot to) const {
    return in_the_way(now, packed(from), packed(to), from.species());
  }

 private:
  static constexpr int bits = 10;

  static HWY_INLINE std::int32_t packed(Spot spot) {
    return static_cast<std::int32_t>((spot.bits >> bits & 0xFFFF) | spot.bits >> (32 + bits) << 16);
  }
  /// Above the square of any distance below contact. Each axis errs by under one unit.
  HWY_INLINE Coordinates limit(Species one, Species other) const {
    const std::int32_t length = (species_.contact(one, other) >> bits) + 3;
    return hn::Set(Ints(), length * length);
  }

  HWY_INLINE TrialSet in_the_way(std::size_t now, std::int32_t from, std::int32_t to,
                                 Species mover) const {
    const std::int32_t* const limits = limits_[static_cast<int>(mover)];
    return trials_from(now, Ints(), [&](std::size_t t) HWY_ATTR {
      const Coordinates centre = hn::IfNegativeThenElse(load(Ints(), rejected_ + t),
                                                        hn::Set(Ints(), from), hn::Set(Ints(), to));
      const auto apart = hn::Sub(hn::BitCast(Shorts(), centre), load(Shorts(), ends_ + t));
      return hn::Lt(dot_pairs(apart, apart),
                    two_sizes ? load(Ints(), limits + t) : limit(Species::a, Species::a));
    });
  }

  // Of each trial: the two ends of its move, and all ones if it is rejected.
  std::int32_t starts_[batch_size];
  std::int32_t ends_[batch_size];
  std::int32_t rejected_[batch_size];
  /// With a moving disk of each species.
  std::int32_t limits_[2][batch_size];
  SpeciesTable species_;
  const Batch* batch_ = nullptr;
};

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
