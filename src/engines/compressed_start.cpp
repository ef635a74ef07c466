// Hard disks can be squeezed only as far as their closest pair allows, which in a large system is
// almost nothing. So each stage shrinks the box a little further than that, clears the slight
// overlaps, and then lets the disks move until the contacts that this made have opened again.

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "activedisks/engine.hpp"
#include "activedisks/start.hpp"
#include "engines/machine.hpp"
#include "model/blank_state.hpp"
#include "model/soft_disks.hpp"

namespace activedisks {
namespace {

// Every bit of the start follows from these.
constexpr double packing_per_stage = 0.002;
constexpr double compressing_cell = 40;

/// A dense fluid needs time to rearrange, and the more it gets, the less the glass ages afterwards.
std::uint64_t sweeps_at(double packing_fraction) { return packing_fraction < 0.75 ? 25 : 250; }

/// The same disks without memory, whose steps are about as long as their gaps.
Parameters passive_at(double packing_fraction, const Parameters& model, std::uint64_t seed) {
  constexpr double jammed = 0.86;
  return {.disks = model.disks,
          .packing_fraction = packing_fraction,
          .max_step = std::min(0.2, std::sqrt(jammed / packing_fraction) - 1),
          .seed = seed,
          .aspect = model.aspect,
          .fraction_b = model.fraction_b,
          .diameter_b = model.diameter_b};
}

void shrink_to(const System& system, State& state) {
  const TickBox from = state.system.sides();
  const TickBox to = system.sides();
  const auto scaled = [](std::int64_t x, std::int64_t old_side, std::int64_t side) {
    const auto within = static_cast<double>((x % old_side + old_side) % old_side);
    return static_cast<std::int64_t>(within / static_cast<double>(old_side) *
                                     static_cast<double>(side));
  };
  for (Position& r : state.positions) r = {scaled(r.x, from.x, to.x), scaled(r.y, from.y, to.y)};
  state.system = system;
}

void let_settle(State& state) {
  const int threads = std::clamp(useful_threads(state.positions.size()), 1, omp_get_max_threads());
  const auto engine = make_engine(
      state, {.kind = EngineKind::cpu, .cell_width = compressing_cell, .threads = threads});
  engine->advance(sweeps_at(state.system.parameters.packing_fraction));
  state = engine->state();
}

bool compress(State& result, Dice dice) {
  const Parameters& model = result.system.parameters;
  const std::uint64_t seed = dice.roll(Stream::compression).low();
  const double first = std::min(model.packing_fraction, max_random_packing);
  const auto stages =
      static_cast<int>(std::ceil((model.packing_fraction - first) / packing_per_stage));

  State state = random_start(passive_at(first, model, seed));
  let_settle(state);
  for (int left = stages - 1; left >= 0; --left) {
    const double phi = model.packing_fraction - packing_per_stage * left;
    shrink_to(make_system(passive_at(phi, model, seed)), state);
    if (!relax_overlaps(state)) return false;
    let_settle(state);
  }
  result.positions = std::move(state.positions);
  return true;
}

}  // namespace

void check_compressed_start(const Parameters& parameters) {
  if (parameters.packing_fraction <= max_mixture_packing) return;
  throw InputError(fmt::format("--phi must be at most {} for {}, which jam just above that, not {}",
                               max_mixture_packing,
                               parameters.largest_diameter() > 1 ? "two sizes" : "disordered disks",
                               parameters.packing_fraction));
}

State compressed_start(const Parameters& parameters) {
  const System system = make_system(parameters);
  check_compressed_start(parameters);
  return parameters.interacting() ? first_that_fits(system, compress) : random_start(parameters);
}

}  // namespace activedisks
