// The paper's first step, for a batch: the disks, and the random numbers of the second step. This
// is Philox4x32-10, many blocks at a time.

#if defined(ACTIVEDISKS_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_DRAWS_INL
#undef ACTIVEDISKS_DRAWS_INL
#else
#define ACTIVEDISKS_DRAWS_INL
#endif

#include <algorithm>

#include "kernels/cpu/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// What each trial of a batch takes from `draw_trial`.
struct alignas(64) Draws {
  std::uint32_t picks[batch_size];
  std::uint32_t noise[batch_size];
  // Only if the trials are noisy.
  /// All ones for a memoryless trial.
  std::int32_t thermal[batch_size];
  std::uint32_t luck[batch_size];
};

#if ACTIVEDISKS_PLAIN_LOOPS

struct Source {
  const Trials& trials;
  std::uint32_t disks;
};

/// Draws `count` trials or more, from `first` on. It also calls `meanwhile` with 0, 2, 4 and so on
/// for as many: Philox needs only the vector units, so loads and stores hide behind it.
template <bool noisy, class Meanwhile>
HWY_INLINE void draw(const Source& source, std::uint32_t first, std::size_t count, Draws& draws,
                     Meanwhile meanwhile) {
  const auto put = [&](std::size_t t, Draw bits) {
    if (noisy) draws.thermal[t] = source.trials.rule.is_thermal(bits.choice) ? -1 : 0;
    if (noisy) draws.luck[t] = bits.luck();
    draws.picks[t] = below(bits.choice, source.disks);
    draws.noise[t] = bits.noise;
  };
  const Trials& trials = source.trials;
  for (std::uint32_t t = 0; t < count; t += 2) {
    const Words words = trials.dice.roll(Stream::trials, trials.cell, (first + t) / 2);
    put(t, {words.a, words.b});
    put(t + 1, {words.c, words.d});
    meanwhile(t);
  }
}

#else

/// What one turn's draws depend on. Its blocks differ only in the first word of their counters, so
/// half of the first two rounds is the same for all, and is folded into the keys.
struct Source {
  /// In every lane.
  struct alignas(64) Key {
    std::uint32_t low[2 * spots_per_vector];
    std::uint32_t high[2 * spots_per_vector];
  };

  HWY_INLINE Source(const Trials& of, std::uint32_t among) : trials(of), disks(among) {
    const auto key = [&](std::uint32_t round) {
      return Vector2<std::uint32_t>{
          static_cast<std::uint32_t>(of.dice.key) + round * PHILOX_W32_0,
          static_cast<std::uint32_t>(of.dice.key >> 32) + round * PHILOX_W32_1};
    };
    const auto set = [&](std::uint32_t round, std::uint32_t low, std::uint32_t high) {
      std::ranges::fill(keys[round].low, key(round).x ^ low);
      std::ranges::fill(keys[round].high, key(round).y ^ high);
    };
    const Words counter = of.dice.counter(Stream::trials, of.cell, 0);
    const std::uint64_t first = std::uint64_t{PHILOX_M4x32_1} * counter.c;
    const std::uint64_t second = PHILOX_M4x32_0 * (first >> 32 ^ counter.b ^ key(0).x);
    set(0, 0, counter.d);
    set(1, first, second >> 32);
    set(2, 0, second);
    for (std::uint32_t round = 3; round < 10; ++round) set(round, 0, 0);
  }

  Key keys[10];
  const Trials& trials;
  std::uint32_t disks;
};

/// Independent vectors of blocks, which hide the latency of the multiplications. Each lane holds
/// one block's word in its low half.
class PhiloxLanes {
 public:
  /// AVX2 has too few registers for four.
  static constexpr std::size_t vectors = HWY_TARGET == HWY_AVX2 ? 2 : 4;
  /// A block serves two.
  static constexpr std::size_t trials = 2 * vectors * spots_per_vector;

  /// The blocks from this first word on, after two rounds.
  HWY_INLINE PhiloxLanes(const Source& source, std::uint32_t word) {
    HWY_UNROLL(4)
    for (std::size_t v = 0; v < vectors; ++v) {
      const Word first =
          times(hn::Add(all(word), hn::Iota(Wide(), v * spots_per_vector)), PHILOX_M4x32_0);
      const Word second = times(hn::Xor(swapped(first), all(source.keys[0].high)), PHILOX_M4x32_1);
      blocks_[v] = {hn::Xor(swapped(second), all(source.keys[1].low)), second,
                    hn::Xor(first, all(source.keys[1].high)), hn::Zero(Wide())};
    }
  }

  HWY_INLINE void round(const Source::Key& key) {
    const Word key_low = all(key.low);
    const Word key_high = all(key.high);
    HWY_UNROLL(4)
    for (Block& block : blocks_) {
      const Word first = times(block.a, PHILOX_M4x32_0);
      const Word second = times(block.c, PHILOX_M4x32_1);
      block = {hn::Xor3(swapped(second), block.b, key_low), second,
               hn::Xor3(swapped(first), block.d, key_high), first};
    }
  }

  template <bool noisy>
  HWY_INLINE void store_to(Draws& draws, std::size_t first, std::uint32_t disks, Coin coin) const {
    HWY_UNROLL(4)
    for (std::size_t v = 0; v < vectors; ++v) {
      const Block& block = blocks_[v];
      const std::size_t t = first + 2 * v * spots_per_vector;
      const auto noise = woven(block.b, swapped(block.d));
      if (noisy) {
        const auto choice = woven(block.a, swapped(block.c));
        const auto stirred = [&](std::uint32_t factor)
                                 HWY_ATTR { return hn::Mul(choice, hn::Set(Tag(), factor)); };
        store(Tag(), hn::Add(stirred(Draw::luck_factor), noise), draws.luck + t);
        const auto persistent = hn::Lt(stirred(coin.factor), hn::Set(Tag(), coin.threshold));
        store(Tag(), hn::VecFromMask(Tag(), hn::Not(persistent)), draws.thermal + t);
      }
      store(Tag(), woven(swapped(times(block.a, disks)), times(block.c, disks)), draws.picks + t);
      store(Tag(), noise, draws.noise + t);
    }
  }

 private:
  using Word = hn::Vec<Wide>;
  using Tag = hn::RebindToUnsigned<Ints>;
  struct Block {
    Word a, b, c, d;
  };

  static HWY_INLINE Word all(std::uint32_t word) {
    return hn::BitCast(Wide(), hn::Set(Tag(), word));
  }
  static HWY_INLINE Word all(const std::uint32_t* words) {
    return hn::BitCast(Wide(), load(Tag(), words));
  }
  static HWY_INLINE Word times(Word word, std::uint32_t factor) {
    return hn::MulEven(hn::BitCast(Tag(), word), hn::Set(Tag(), factor));
  }
  static HWY_INLINE Word swapped(Word word) {
    return hn::BitCast(Wide(), hn::Shuffle2301(hn::BitCast(Tag(), word)));
  }
  /// The low half of each lane of `low`, and then the high half of that lane of `high`.
  static HWY_INLINE hn::Vec<Tag> woven(Word low, Word high) {
    return hn::OddEven(hn::BitCast(Tag(), high), hn::BitCast(Tag(), low));
  }

  /// The braces keep out Block's implicit constructor, which GCC would compile without NEON.
  Block blocks_[vectors]{};
};

template <bool noisy, class Meanwhile>
HWY_INLINE void draw(const Source& source, std::uint32_t first, std::size_t count, Draws& draws,
                     Meanwhile meanwhile) {
  constexpr std::size_t share = PhiloxLanes::trials / 8;
  const Trials& trials = source.trials;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < count; t += PhiloxLanes::trials) {
    PhiloxLanes lanes(source, trials.dice.counter(Stream::trials, trials.cell, (first + t) / 2).a);
    HWY_UNROLL(8)
    for (std::size_t part = 0; part < 8; ++part) {
      HWY_UNROLL(4)
      for (std::size_t k = 0; k < share; k += 2) meanwhile(t + part * share + k);
      lanes.round(source.keys[2 + part]);
    }
    lanes.store_to<noisy>(draws, t, source.disks, trials.rule.coin);
  }
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
