// Hard disks can be squeezed only as far as their closest pair allows, which in a large system is
// almost nothing. So each step shrinks the box a little further than that, clears the slight
// overlaps, and then lets the disks move until the contacts that this made have opened again.

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>

#include "activedisks/engine.hpp"
#include "activedisks/start.hpp"
#include "engines/machine.hpp"
#include "model/blank_state.hpp"
#include "model/interruption.hpp"
#include "model/room.hpp"
#include "model/soft_disks.hpp"
#include "model/steps/rules.hpp"

namespace activedisks {
namespace {

// Every bit of the outcome follows from these.
constexpr double packing_per_step = 0.002;
constexpr double compressing_cell = 40;

/// A dense fluid needs time to rearrange, and the more it gets, the less the glass ages afterwards.
std::uint64_t sweeps_at(double packing_fraction) { return packing_fraction < 0.75 ? 25 : 250; }

/// In a larger box the obstacles are larger too, so that they shrink into their places.
Obstacles enlarged(const Obstacles& obstacles, double factor) {
  std::vector<Obstacle> list;
  for (const auto& [from, to, radius] : obstacles.list())
    list.push_back({factor * from, factor * to, factor * radius});
  return Obstacles(std::move(list));
}

/// The same disks without memory or forces, whose steps are about as long as their gaps.
Parameters passive_at(double packing_fraction, const Parameters& model, std::uint64_t seed) {
  constexpr double jammed = 0.86;
  return {
      .disks = model.disks,
      .packing_fraction = packing_fraction,
      .max_step = std::clamp(std::sqrt(jammed / packing_fraction) - 1, 1e-3, 0.2),
      .seed = seed,
      .aspect = model.aspect,
      .fraction_b = model.fraction_b,
      .diameter_b = model.diameter_b,
      .walls = model.walls,
      .obstacles = enlarged(model.obstacles, std::sqrt(model.packing_fraction / packing_fraction))};
}

/// Scales the box and the positions.
void resize_to(const System& system, State& state) {
  const TickBox from = state.system.sides();
  const TickBox to = system.sides();
  const auto scaled = [](std::int64_t x, std::int64_t old_side, std::int64_t side) {
    const std::int64_t within = (x % old_side + old_side) % old_side;
    return (x - within) / old_side * side +
           static_cast<std::int64_t>(static_cast<double>(within) / static_cast<double>(old_side) *
                                     static_cast<double>(side));
  };
  for (Position& r : state.positions) r = {scaled(r.x, from.x, to.x), scaled(r.y, from.y, to.y)};
  state.system = system;
}

/// As `relax_overlaps`, which wraps the disks into the box, but each goes back to its own image.
bool relax_in_place(State& state) {
  const TickBox box = state.system.sides();
  const std::vector<Position> unwrapped = state.positions;
  if (!relax_overlaps(state)) return false;
  const Periodicity periodic = state.system.parameters.environment().periodic();
  const auto images = [](std::int64_t way, std::int64_t side, bool repeats) {
    return repeats ? std::llround(static_cast<double>(way) / static_cast<double>(side)) : 0;
  };
  for (std::size_t i = 0; i < unwrapped.size(); ++i) {
    const Position way = unwrapped[i] - state.positions[i];
    state.positions[i] +=
        box.times(Position{images(way.x, box.x, periodic.x), images(way.y, box.y, periodic.y)});
  }
  return true;
}

/// Returns the sweeps that it made.
std::uint64_t let_settle(State& state) {
  const double phi = state.system.parameters.packing_fraction;
  const int threads = std::clamp(useful_threads(state.positions.size()), 1, omp_get_max_threads());
  // A dilute cell is to hold a few dozen disks.
  const double cell = std::clamp(5 / std::sqrt(phi), compressing_cell, 1000.0);
  const auto engine =
      make_engine(state, {.kind = EngineKind::cpu, .cell_width = cell, .threads = threads});
  for (std::uint64_t sweep = 0; sweep < sweeps_at(phi); ++sweep) {
    allow_interruption();
    engine->advance(1);
  }
  state = engine->state();
  return sweeps_at(phi);
}

/// A fluid has room for longer steps than a dense state has.
double step_from(double packing_fraction) {
  return std::min(packing_fraction / 10,
                  std::max(packing_per_step, (0.72 - packing_fraction) / 20));
}

/// Moves the disks to the box of `model`, and returns the sweeps that it took.
std::uint64_t change_density(State& state, const Parameters& model) {
  const std::uint64_t seed =
      Dice{state.system.random_key, state.sweep}.roll(Stream::compression, 1).low();
  const bool rising = model.packing_fraction > state.system.parameters.packing_fraction;
  State passive = state;
  std::uint64_t sweeps = 0;
  for (double phi = state.system.parameters.packing_fraction; phi != model.packing_fraction;) {
    const double reached = phi;
    phi = std::min(phi + step_from(phi), model.packing_fraction);
    resize_to(make_system(passive_at(phi, model, seed)), passive);
    if (!relax_in_place(passive)) {
      throw InputError(
          fmt::format("the disks jammed at phi = {:.3f}, on the way to {:g}; lower phi", reached,
                      model.packing_fraction));
    }
    if (rising) sweeps += let_settle(passive);
  }
  state.positions = std::move(passive.positions);
  state.system.set_sides(passive.system.sides());
  return sweeps;
}

bool compress(State& result, Dice dice) {
  const Parameters& model = result.system.parameters;
  const std::uint64_t seed = dice.roll(Stream::compression).low();
  const double first = std::min(model.packing_fraction, max_random_packing);
  const auto steps =
      static_cast<int>(std::ceil((model.packing_fraction - first) / packing_per_step));

  State state = random_start(passive_at(first, model, seed));
  let_settle(state);
  for (int left = steps - 1; left >= 0; --left) {
    const double phi = model.packing_fraction - packing_per_step * left;
    resize_to(make_system(passive_at(phi, model, seed)), state);
    if (!relax_overlaps(state)) return false;
    let_settle(state);
  }
  result.positions = std::move(state.positions);
  return true;
}

}  // namespace

void check_compressed_start(const Parameters& parameters) {
  if (parameters.packing_fraction <= max_mixture_packing)
    return check_room(make_system(parameters), max_mixture_packing);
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

std::uint64_t change_parameters(State& state, const Parameters& parameters) {
  check_change(state.system.parameters, parameters);
  const bool resized = parameters.packing_fraction != state.system.parameters.packing_fraction;
  const std::uint64_t sweeps = resized ? change_density(state, parameters) : 0;
  if (const StepRule old = state.system.parameters.steps; old != parameters.steps) {
    for (Phase& phase : state.phases) phase = phase_for(parameters.steps, heading_of(old, phase));
  }
  state.system.parameters = parameters;
  return sweeps;
}

}  // namespace activedisks
