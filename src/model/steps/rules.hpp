#pragma once

// The step rules. Each is a struct with no data, and with these static members:
//
//   name               for --steps
//   has_fixed_length   if so, it takes --turn, and needs τ ≥ 1
//   kick_for           the numbers that it keeps for a species with this τ
//   kick               what a trial adds to its disk's phase, from those and 32 random bits
//   heading            the step that a phase stands for
//   phase_for          the reverse, as nearly as can be
//
// A kick may not depend on the phase. That lets the engines find many kicks at once.

#include <string>
#include <vector>

#include "model/steps/brownian.hpp"
#include "model/steps/tumble.hpp"
#include "model/steps/walk.hpp"

namespace activedisks {

template <class First, class... Rest>
struct StepRules {
  static std::vector<std::string> names() { return {First::name, Rest::name...}; }

  /// Calls `use` with the rule in this place. A list of one rule makes no test.
  template <class Use>
  ACTIVEDISKS_SHARED static auto visit(StepRule rule, const Use& use, int place = 0) {
    if constexpr (sizeof...(Rest) > 0) {
      if (static_cast<int>(rule) != place) return StepRules<Rest...>::visit(rule, use, place + 1);
    }
    return use(First());
  }
};

/// In the order of `StepRule`.
using AllStepRules = StepRules<Walk, Brownian, Tumble>;

inline bool has_fixed_length(StepRule rule) {
  return AllStepRules::visit(rule, [](auto steps) { return steps.has_fixed_length; });
}

inline Vec2 heading_of(StepRule rule, Phase phase) {
  return vector_cast<double>(
      AllStepRules::visit(rule, [phase](auto steps) { return steps.heading(phase); }));
}

inline Phase phase_for(StepRule rule, Vec2 heading) {
  return AllStepRules::visit(rule, [heading](auto steps) { return steps.phase_for(heading); });
}

}  // namespace activedisks
