#include "run/sums_check.hpp"

#include <fmt/format.h>

#include "activedisks/clusters.hpp"
#include "activedisks/start.hpp"
#include "analysis/structure/pressure.hpp"
#include "engines/engines.hpp"

namespace activedisks {

std::uint64_t count_wrong_sums(Engine& engine, double contact_gap) {
  const ContactFit fit{0.25, engine.system().parameters.largest_diameter()};
  engine.submit({.stride = 1, .tracking = Tracking{.use = {.time = 0, .needed_until = 1}}});
  engine.submit({.sweeps = 1,
                 .stride = 1,
                 .contact_distance = 1 + contact_gap,
                 .tracking = Tracking{.use = {.time = 1, .origins = {0}}},
                 .contact_fit = fit});
  const std::vector<Vec2> origin = to_diameters(engine.collect().positions);
  const Sample sample = engine.collect();
  const Snapshot frame = to_snapshot({engine.system(), sample.sweep, sample.positions});

  structure::SharedFrame shared(frame, contact_gap);
  std::uint64_t wrong = sample.census == census_of(shared.clusters()) ? 0 : 1;
  wrong += sample.contacts == structure::sum_contacts(shared.disks(), fit).weight ? 0 : 1;
  const TracerGroups groups{origin.size(), engine.system().parameters.disks_b()};
  for (std::uint64_t group = 0; group < groups.count(); ++group) {
    DisplacementSums sums;
    for (std::uint64_t id = groups.first(group); id < groups.first(group + 1); ++id) {
      sums += DisplacementSums::of(frame.positions[id] - origin[id]);
    }
    wrong += sample.displacements.at(group) == sums ? 0 : 1;
  }
  return wrong;
}

void check_sums(const EngineOptions& options) {
  const Parameters model{.disks = 300, .packing_fraction = 0.5, .persistence_time = 10};
  // The first gap leaves clusters of many sizes, and the second one that wraps.
  for (const auto& [tested, contact_gap] :
       {std::pair{model, 0.1}, {model, 0.6}, {as_mixture(model), 0.1}}) {
    const State state = random_start(tested);
    const auto engine = make_engine(
        state, {.kind = EngineKind::cuda, .device = options.device, .graphs = options.graphs});
    if (count_wrong_sums(*engine, contact_gap) == 0) continue;
    throw DeviceError(fmt::format(
        "the GPU failed its start-up check against the CPU's measurements, so nothing was run. "
        "Please report this line, with the output of `activedisks --version` and `nvidia-smi`: {}. "
        "Meanwhile --engine cpu works",
        engine->info().hardware));
  }
}

void require_sound_gpu(const EngineOptions& options) {
  static DeviceCheck sums;
  sums.require(options, [&] { check_sums(options); });
}

}  // namespace activedisks
