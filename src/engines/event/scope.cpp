// What the event engine can run, and where it gains.

#include <fmt/format.h>

#include "engines/engines.hpp"
#include "engines/event/slot_map.hpp"
#include "engines/machine.hpp"

namespace activedisks {

std::optional<std::string> why_not_event(const System& system) {
  const Parameters& model = system.parameters;
  const auto only = [](const char* other) {
    return fmt::format("it serves only the paper's rule for equal disks at --eta 0, and not {}",
                       other);
  };
  if (model.memoryless_share() > 0) return only("translational noise");
  if (model.disks_b() > 0) return only("two species");
  if (model.steps != StepRule::walk) return only("other --steps");
  if (!model.environment().is_empty()) return only("forces, walls or obstacles");
  if (!model.interacting()) return "free disks never fail a trial, so it has none to skip";

  using event::SlotMap;
  const TickBox box = system.sides();
  if (to_diameters(box.shorter()) < SlotMap::least_side) {
    return fmt::format("each side of the box must be {:g} or more, not {:.3g}", SlotMap::least_side,
                       to_diameters(box.shorter()));
  }
  const double bytes = 5 * SlotMap::slots_along(box.x) * SlotMap::slots_along(box.y);
  if (bytes <= static_cast<double>(available_memory()) / 2) return std::nullopt;
  return fmt::format("its map of so large a box would take {:.3g} GB of memory", bytes / 1e9);
}

bool gains_from_event(const System& system, int threads) {
  // Disks sleep if they lie in clusters, which goes by φ δ0 τ, and if their kicks are small.
  const Parameters& model = system.parameters;
  const double tau = model.persistence_time / (threads * threads);
  return tau >= 5000 && model.packing_fraction * model.max_step * tau >= 100 &&
         !why_not_event(system);
}

}  // namespace activedisks
