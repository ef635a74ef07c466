// The arithmetic of the paper's second step, for a batch: the kicks to the step vectors, and the
// moves that they then propose. The vector code repeats the paper's own rule, `Walk`, with x and
// y in lanes of their own.

#if defined(ACTIVEDISKS_STEPS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_STEPS_INL
#undef ACTIVEDISKS_STEPS_INL
#else
#define ACTIVEDISKS_STEPS_INL
#endif

#include "kernels/cpu/draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// For any rule. The compiler makes vector code of these two loops, if it can.
template <bool noisy>
HWY_NOINLINE void find_any_kicks(const Source& source, const Draws& draws, std::size_t size,
                                 Phase* HWY_RESTRICT kicks) {
  AllStepRules::visit(source.trials.rule.steps, [&](auto steps) HWY_ATTR {
    const Rule rule = source.trials.rule;
    const SpeciesTable species = source.trials.species;
    for (std::size_t t = 0; t < size; ++t) {
      const bool thermal = noisy && draws.thermal[t] != 0;
      const Phase kick = rule.kick(steps, species.of(draws.picks[t]), thermal, draws.noise[t]);
      kicks[t].x = kick.x;
      kicks[t].y = kick.y;
    }
  });
}

template <bool noisy>
HWY_NOINLINE void find_any_moves(const Source& source, const Draws& draws, std::size_t size,
                                 const Phase* phases, Point* HWY_RESTRICT moves) {
  AllStepRules::visit(source.trials.rule.steps, [&](auto steps) HWY_ATTR {
    const Rule rule = source.trials.rule;
    for (std::size_t t = 0; t < size; ++t) {
      const bool thermal = noisy && draws.thermal[t] != 0;
      const Point move = rule.move(steps, thermal, draws.noise[t], {phases[t].x, phases[t].y});
      moves[t].x = move.x;
      moves[t].y = move.y;
    }
  });
}

#if ACTIVEDISKS_PLAIN_LOOPS

template <bool noisy>
inline constexpr auto find_kicks = find_any_kicks<noisy>;
template <bool noisy>
inline constexpr auto find_moves = find_any_moves<noisy>;

#else

using Floats = hn::RebindToFloat<Ints>;

/// `Scale`, for a value that is already a float.
HWY_INLINE hn::Vec<Ints> scaled(hn::Vec<Floats> value, hn::Vec<Floats> factor) {
  const auto product = hn::Mul(value, factor);
  const auto rounded =
      hn::Add(product, hn::CopySignToAbs(hn::Set(Floats(), Scale::almost_half), product));
  // ConvertTo would spend three more instructions on an overflow that cannot happen.
  using Integers [[gnu::vector_size(sizeof rounded)]] = std::int32_t;
  using Result = hn::Vec<Ints>;
  return Result{decltype(Result::raw)(__builtin_convertvector(rounded.raw, Integers))};
}

/// `centred_noise` of the trials from `t` on.
HWY_INLINE hn::Vec<Floats> noise_from(const Draws& draws, std::size_t t) {
  const auto bits = hn::PromoteTo(Ints(), load(hn::Rebind<std::uint16_t, Ints>(), draws.noise + t));
  return hn::MulSub(hn::ConvertTo(Floats(), bits), hn::Set(Floats(), 2), hn::Set(Floats(), 65535));
}

/// A word for each trial, in the lanes of both its components.
HWY_INLINE hn::Vec<Ints> doubled(const std::uint32_t* words) {
  const auto wide = hn::PromoteTo(Wide(), load(hn::Rebind<std::uint32_t, Wide>(), words));
  return hn::DupEven(hn::BitCast(Ints(), wide));
}

/// Whether the trials from `t` on are memoryless.
HWY_INLINE hn::Mask<Ints> thermal_from(const Draws& draws, std::size_t t) {
  const auto halves = load(hn::Rebind<std::int16_t, Ints>(), draws.thermal + t);
  return hn::MaskFromVec(hn::PromoteTo(Ints(), halves));
}

template <bool noisy>
HWY_INLINE void find_kicks(const Source& source, const Draws& draws, std::size_t size,
                           Phase* kicks) {
  const Rule rule = source.trials.rule;
  if (rule.steps != StepRule::walk) return find_any_kicks<noisy>(source, draws, size, kicks);
  const auto kicks_from = [&](std::size_t t, Kick kick) HWY_ATTR {
    const auto all = hn::ShiftLeftSame(
        scaled(noise_from(draws, t), hn::Set(Floats(), kick.scale.factor)), kick.shift);
    return noisy ? hn::IfThenZeroElse(thermal_from(draws, t), all) : all;
  };
  const bool kicked_alike = rule.kick_a.scale.factor == rule.kick_b.scale.factor &&
                            rule.kick_a.shift == rule.kick_b.shift;
  if (kicked_alike || source.trials.species.first_b >= source.disks) {
    HWY_UNROLL(4)
    for (std::size_t t = 0; t < size; t += spots_per_vector)
      store(Ints(), kicks_from(t, rule.kick_a), kicks + t);
    return;
  }
  const auto first_b = hn::Set(Ints(), source.trials.species.first_b);
  for (std::size_t t = 0; t < size; t += spots_per_vector) {
    const auto of_a = hn::Lt(doubled(draws.picks + t), first_b);
    store(Ints(), hn::IfThenElse(of_a, kicks_from(t, rule.kick_a), kicks_from(t, rule.kick_b)),
          kicks + t);
  }
}

template <bool noisy>
HWY_INLINE void find_moves(const Source& source, const Draws& draws, std::size_t size,
                           const Phase* phases, Point* moves) {
  const Rule rule = source.trials.rule;
  if (rule.steps != StepRule::walk)
    return find_any_moves<noisy>(source, draws, size, phases, moves);
  const auto quarter = hn::Set(Ints(), quarter_turn);
  HWY_UNROLL(4)
  for (std::size_t t = 0; t < size; t += spots_per_vector) {
    const auto folded = hn::Sub(hn::Abs(hn::Add(load(Ints(), phases + t), quarter)), quarter);
    auto value = hn::ConvertTo(Floats(), folded);
    auto factor = hn::Set(Floats(), rule.step_scale.factor);
    if (noisy) {
      const auto thermal = hn::RebindMask(Floats(), thermal_from(draws, t));
      value = hn::IfThenElse(thermal, noise_from(draws, t), value);
      factor = hn::IfThenElse(thermal, hn::Set(Floats(), rule.noise_scale.factor), factor);
    }
    store(Ints(), scaled(value, factor), moves + t);
  }
}

#endif

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
