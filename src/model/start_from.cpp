#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "activedisks/start.hpp"
#include "model/blank_state.hpp"
#include "model/separate.hpp"
#include "model/soft_disks.hpp"
#include "model/solids.hpp"
#include "model/steps/rules.hpp"
#include "model/two_species.hpp"

namespace activedisks {
namespace {

/// Rounding to a couple of digits would excuse any overlap, so the excuse is capped.
constexpr double deepest_repair = 0.02;

std::vector<Position> rounded_positions(const Snapshot& snapshot, TickBox box) {
  std::vector<Position> positions;
  positions.reserve(snapshot.positions.size());
  for (const Vec2 r : snapshot.positions) {
    if (!std::isfinite(r.x) || !std::isfinite(r.y)) {
      throw InputError(fmt::format("disk {} has no finite position", positions.size()));
    }
    const Vec2 inside = wrap(r, snapshot.sides());
    positions.push_back({to_ticks(inside.x) % box.x, to_ticks(inside.y) % box.y});
  }
  return positions;
}

/// Steps from another model may be anything. They are kept only if they are steps of this one.
void adopt_steps(State& state, const std::vector<Vec2>& steps, const Notify& note) {
  const double max_step = state.system.parameters.max_step;
  if (steps.size() != state.phases.size()) return;
  const bool in_range = std::ranges::all_of(steps, [&](Vec2 step) {
    return std::abs(step.x) <= max_step * (1 + 1e-6) && std::abs(step.y) <= max_step * (1 + 1e-6);
  });
  if (!in_range || std::ranges::all_of(steps, [](Vec2 step) { return step == Vec2{0, 0}; })) {
    if (note) note("the step vectors are all zero or exceed --delta0, so new ones were drawn");
    return;
  }
  std::ranges::transform(steps, state.phases.begin(), [&](Vec2 step) {
    return phase_for(state.system.parameters.steps,
                     {step.x / max_step * quarter_turn, step.y / max_step * quarter_turn});
  });
}

/// Both disks of a pair are rounded on both axes, and so is the box between them; then all go to
/// ticks.
double tolerance_for(double resolution) {
  return std::min(deepest_repair, 4 * std::numbers::sqrt2 * resolution + to_diameters(3));
}

/// In diameters, and with its disk. It is zero if no disk overlaps a solid.
std::pair<double, std::uint32_t> deepest_in_solid(const State& state) {
  const Solids solids(state.system);
  const SolidsView view = solids.view();
  const SpeciesTable species = state.system.species();
  std::pair<double, std::uint32_t> deepest{};
  for (std::uint32_t disk = 0; disk < state.positions.size(); ++disk) {
    view.for_each_overlap(vector_cast<double>(state.positions[disk]),
                          species.radius(species.of(disk)), [&](double depth, Vec2) {
                            deepest = std::max(deepest, {depth / diameter, disk});
                          });
  }
  return deepest;
}

void refuse_disks_in_solids(const State& state, double tolerance) {
  const auto [depth, disk] = deepest_in_solid(state);
  if (depth <= tolerance) return;
  const Vec2 r = to_diameters(state.positions[disk]);
  throw InputError(fmt::format(
      "disk {} (counting from 0), at {:g}, {:g}, reaches {:.3g} into a wall or an obstacle", disk,
      r.x, r.y, depth));
}

/// The rounding, or the repair of the pairs, may have left a disk slightly inside one.
void repair_overlaps_with_solids(State& state, const Notify& note) {
  const double depth = deepest_in_solid(state).first;
  if (depth == 0 || !state.system.parameters.interacting()) return;
  if (!relax_overlaps(state)) throw InputError("the disks are jammed into a wall or an obstacle");
  if (note)
    note(fmt::format("repaired overlaps with the solids, the deepest {:.1e} diameters", depth));
}

void repair_overlaps(State& state, double tolerance, const Notify& note) {
  const std::vector<Overlap> overlaps = find_overlaps(state, 1 - tolerance);
  if (overlaps.empty()) return;

  const Overlap deepest = std::ranges::min(overlaps, {}, &Overlap::distance);
  std::vector<std::uint32_t> suspects;
  suspects.reserve(overlaps.size());
  for (const Overlap& overlap : overlaps) suspects.push_back(overlap.first);
  const std::int64_t clearance = std::max<std::int64_t>(8, to_ticks(1 - deepest.distance));
  const SpeciesTable species = state.system.species();
  const double contact =
      to_diameters(species.contact(species.of(deepest.first), species.of(deepest.second)));
  if (deepest.distance < 1 - tolerance || !separate(state, std::move(suspects), clearance)) {
    throw InputError(
        fmt::format("disks {} and {} (counting from 0) overlap: their centres are {:.7g} apart",
                    deepest.first, deepest.second, contact * deepest.distance));
  }
  if (note) {
    note(fmt::format("repaired {} overlaps that came from rounding, the deepest {:.1e} diameters",
                     overlaps.size(), 1 - deepest.distance));
  }
}

/// Sets the aspect and φ.
void adopt_box(const Snapshot& snapshot, Parameters& parameters) {
  const Box box = snapshot.sides();
  const double covered =
      parameters.covered_area() / box.area() / parameters.environment().share_inside();
  if (!(box.shorter() >= parameters.largest_diameter() && covered >= 0.999e-6 &&
        (covered < 0.9069 || !parameters.interacting()))) {
    throw InputError(
        fmt::format("{} disks in a box of {} cover {:.4g} of it; the range is 1e-06 to 0.9069",
                    parameters.disks, describe(box), covered));
  }
  if (parameters.interacting()) parameters.packing_fraction = std::max(covered, 1e-6);
  // Rounding may have taken a box just past the limit.
  parameters.aspect = std::clamp(box.aspect(), 1 / max_aspect, max_aspect);
  if (std::abs(box.aspect() / parameters.aspect - 1) > 1e-5) {
    throw InputError(fmt::format("the box has {}, but one side may be at most {} times the other",
                                 describe(box), max_aspect));
  }
}

}  // namespace

State start_from(const Snapshot& snapshot, Parameters parameters, double resolution,
                 const Notify& note) {
  parameters.disks = snapshot.positions.size();
  const std::optional<Snapshot> reordered = adopt_species(snapshot, parameters, note);
  const Snapshot& disks = reordered ? *reordered : snapshot;
  adopt_box(disks, parameters);
  parameters.validate();

  System system{parameters};
  system.set_sides({to_ticks(disks.sides().x), to_ticks(disks.sides().y)});
  std::vector<Position> positions = rounded_positions(disks, system.sides());
  system.random_key = parameters.seed ^ state_hash({system, disks.time, positions, {}});

  State state = blank_state(system);
  state.positions = std::move(positions);
  adopt_steps(state, disks.steps, note);
  refuse_disks_in_solids(state, tolerance_for(resolution));
  if (parameters.interacting()) repair_overlaps(state, tolerance_for(resolution), note);
  repair_overlaps_with_solids(state, note);
  return state;
}

}  // namespace activedisks
