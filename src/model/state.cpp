#include "activedisks/state.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <cmath>

#include "model/parallel.hpp"
#include "model/steps/rules.hpp"

namespace activedisks {

SpeciesTable System::species() const {
  if (parameters.disks_b() == 0) return {};
  // Rounded up, so that no two disks overlap at their true sizes.
  const double excess = std::ceil((parameters.diameter_b - 1) * diameter / 2 - 1e-6);
  return {static_cast<std::uint32_t>(parameters.disks - parameters.disks_b()),
          static_cast<std::int32_t>(excess)};
}

std::vector<Vec2> to_diameters(std::span<const Position> positions) {
  std::vector<Vec2> converted(positions.size());
  run_pieces(positions.size(), positions.size(), [&](Range piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i) converted[i] = to_diameters(positions[i]);
  });
  return converted;
}

std::int64_t to_ticks(double diameters) { return std::llround(diameters * diameter); }

Snapshot to_snapshot(const State& state) {
  const double unit = state.system.parameters.max_step / quarter_turn;
  std::vector<Vec2> steps(state.phases.size());
  run_pieces(steps.size(), steps.size(), [&](Range piece) {
    AllStepRules::visit(state.system.parameters.steps, [&](auto rule) {
      for (std::size_t i = piece.begin; i < piece.end; ++i)
        steps[i] = unit * vector_cast<double>(rule.heading(state.phases[i]));
    });
  });
  Snapshot snapshot{.time = state.sweep,
                    .positions = to_diameters(state.positions),
                    .steps = std::move(steps),
                    .unwrapped = true};
  snapshot.set_sides(to_diameters(state.system.sides()));
  snapshot.set_environment(state.system.parameters.environment());

  const SpeciesTable table = state.system.species();
  if (table.has_two_species()) {
    snapshot.species.resize(table.first_b, Species::a);
    snapshot.species.resize(state.positions.size(), Species::b);
  }
  if (table.has_two_sizes()) {
    snapshot.diameters.resize(table.first_b, 1);
    snapshot.diameters.resize(state.positions.size(), state.system.parameters.diameter_b);
  }
  return snapshot;
}

std::uint64_t state_hash(const State& state) {
  std::uint64_t hash = XXH64(&state.system.box, sizeof state.system.box, state.sweep);
  if (state.system.box_y != 0) hash = XXH64(&state.system.box_y, sizeof state.system.box_y, hash);
  hash = XXH64(state.positions.data(), std::span(state.positions).size_bytes(), hash);
  return XXH64(state.phases.data(), std::span(state.phases).size_bytes(), hash);
}

}  // namespace activedisks
