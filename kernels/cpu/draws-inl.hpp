// The random bits of a batch of trials: Philox4x32-10, many blocks at a time.

#if defined(ACTIVEDISKS_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_DRAWS_INL
#undef ACTIVEDISKS_DRAWS_INL
#else
#define ACTIVEDISKS_DRAWS_INL
#endif

#include "kernels/cpu/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

inline constexpr std::size_t batch_size = 64;

/// What `draw_trial` gives for each trial of a batch, and the disk that it picks. Past the last
/// trial, a pick is still some disk.
struct alignas(64) Draws {
  /// Only if the rule tosses a coin.
  std::uint32_t choices[batch_size];
  std::uint32_t picks[batch_size];
  /// For x and y in turn.
  std::uint16_t noise[2 * batch_size];
};

/// What one turn's draws depend on.
struct Source {
  Source(const Trials& of, std::uint32_t among) : trials(of), disks(among) {
    const auto low = static_cast<std::uint32_t>(trials.dice.key);
    const auto high = static_cast<std::uint32_t>(trials.dice.key >> 32);
    for (std::uint32_t round = 0; round < 10; ++round) {
      keys[round] = {low + round * PHILOX_W32_0, high + round * PHILOX_W32_1};
    }
  }

  Trials trials;
  std::uint32_t disks;
  /// Of each round.
  Vector2<std::uint32_t> keys[10];
};

#if ACTIVEDISKS_PLAIN_LOOPS

/// Draws the batch from trial `first` on. It also calls `meanwhile` with 0, 2, 4 and so on up to
/// the size of a batch: Philox needs only the vector units, so loads and stores hide behind it.
template <bool noisy, class Meanwhile>
HWY_INLINE void draw(const Source& source, std::uint32_t first, Draws& draws, Meanwhile meanwhile) {
  const auto put = [&](std::size_t t, Draw bits) {
    draws.choices[t] = bits.choice;
    draws.picks[t] = below(bits.choice, source.disks);
    draws.noise[2 * t] = bits.noise & 0xFFFF;
    draws.noise[2 * t + 1] = bits.noise >> 16;
  };
  const auto& [rule, dice, cell, count, species] = source.trials;
  for (std::uint32_t t = 0; t < batch_size; t += 2) {
    const Words words =
        first + t < count ? dice.roll(Stream::trials, cell, (first + t) / 2) : Words{};
    put(t, {words.a, words.b});
    put(t + 1, {words.c, words.d});
    meanwhile(t);
  }
}

#else

/// Independent vectors of blocks, which hide the latency of the multiplications. Each lane holds
/// one block's word in its low half.
class PhiloxLanes {
 public:
  /// AVX2 has too few registers for four.
  static constexpr std::size_t vectors = HWY_TARGET == HWY_AVX2 ? 2 : 4;
  /// A block serves two.
  static constexpr std::size_t trials = 2 * vectors * spots_per_vector;

  HWY_INLINE explicit PhiloxLanes(Words first) {
    HWY_UNROLL(4)
    for (std::size_t v = 0; v < vectors; ++v) {
      blocks_[v] = {hn::Add(all(first.a), hn::Iota(Wide(), v * spots_per_vector)), all(first.b),
                    all(first.c), all(first.d)};
    }
  }

  HWY_INLINE void round(const Vector2<std::uint32_t>& key) {
    const Word key_low = all(key.x);
    const Word key_high = all(key.y);
    HWY_UNROLL(4)
    for (Block& block : blocks_) {
      const Word first = times(block.a, PHILOX_M4x32_0);
      const Word second = times(block.c, PHILOX_M4x32_1);
      block = {hn::Xor3(swapped(second), block.b, key_low), second,
               hn::Xor3(swapped(first), block.d, key_high), first};
    }
  }

  template <bool noisy>
  HWY_INLINE void store_to(Draws& draws, std::size_t first, std::uint32_t disks) const {
    HWY_UNROLL(4)
    for (std::size_t v = 0; v < vectors; ++v) {
      const Block& block = blocks_[v];
      const std::size_t t = first + 2 * v * spots_per_vector;
      if (noisy) weave(block.a, swapped(block.c), draws.choices + t);
      weave(swapped(times(block.a, disks)), times(block.c, disks), draws.picks + t);
      weave(block.b, swapped(block.d), draws.noise + 2 * t);
    }
  }

 private:
  using Word = hn::Vec<Wide>;
  using Tag = hn::RebindToUnsigned<Halves>;
  struct Block {
    Word a, b, c, d;
  };

  static HWY_INLINE Word all(std::uint32_t word) {
    return hn::BitCast(Wide(), hn::Set(Tag(), word));
  }
  static HWY_INLINE Word times(Word word, std::uint32_t factor) {
    return hn::MulEven(hn::BitCast(Tag(), word), hn::Set(Tag(), factor));
  }
  static HWY_INLINE Word swapped(Word word) {
    return hn::BitCast(Wide(), hn::Shuffle2301(hn::BitCast(Tag(), word)));
  }
  /// Stores the low half of each lane of `low`, and then the high half of that lane of `high`.
  static HWY_INLINE void weave(Word low, Word high, void* out) {
    store(Tag(), hn::OddEven(hn::BitCast(Tag(), high), hn::BitCast(Tag(), low)), out);
  }

  /// The braces keep out Block's implicit constructor, which GCC would compile without NEON.
  Block blocks_[vectors]{};
};

template <bool noisy, class Meanwhile>
HWY_INLINE void draw(const Source& source, std::uint32_t first, Draws& draws, Meanwhile meanwhile) {
  constexpr std::size_t share = PhiloxLanes::trials / 8;
  const Trials& trials = source.trials;
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < batch_size; t += PhiloxLanes::trials) {
    PhiloxLanes lanes(trials.dice.counter(Stream::trials, trials.cell, (first + t) / 2));
    lanes.round(source.keys[0]);
    HWY_UNROLL(8)
    for (std::size_t part = 0; part < 8; ++part) {
      HWY_UNROLL(4)
      for (std::size_t k = 0; k < share; k += 2) meanwhile(t + part * share + k);
      lanes.round(source.keys[1 + part]);
    }
    lanes.round(source.keys[9]);
    lanes.store_to<noisy>(draws, t, source.disks);
  }
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
