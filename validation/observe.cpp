#include "validation/observe.hpp"

#include <algorithm>
#include <bit>

#include "activedisks/clusters.hpp"
#include "activedisks/motion.hpp"
#include "activedisks/series.hpp"
#include "activedisks/start.hpp"

namespace activedisks::validation {
namespace {

constexpr std::uint64_t sweeps_per_sample = 50;

struct ClusterAverages {
  Series mean_size;
  Series weighted_size;
  CurveSeries mass_by_octave;

  void add(const Snapshot& snapshot, double contact_gap) {
    const std::vector<std::uint32_t> sizes = find_clusters(snapshot, contact_gap).sizes;
    const auto disks = static_cast<double>(snapshot.positions.size());
    std::vector<double> masses(std::bit_width(snapshot.positions.size()));
    double weighted = 0;
    for (const std::uint32_t size : sizes) {
      masses[std::bit_width(size) - 1] += size / disks;
      weighted += size * (size / disks);
    }
    mean_size.add(disks / static_cast<double>(sizes.size()));
    weighted_size.add(weighted);
    mass_by_octave.add(masses);
  }
};

}  // namespace

Observations observe(Engine& engine, std::uint64_t sweeps) {
  const System& system = engine.system();
  MotionOptions options{.origin_spacing = sweeps_per_sample};
  if (system.parameters.disks_b() > 0) options.disks_b = system.parameters.disks_b();
  MotionAnalysis motion(options);
  ClusterAverages clusters;
  Series acceptance;
  Counters recent;

  for (std::uint64_t time = 0, next = 0; next <= sweeps; next = motion.next_time(time)) {
    engine.submit({.sweeps = next - time, .stride = 1});
    time = next;
    const Sample sample = engine.collect();
    const Snapshot snapshot = to_snapshot({system, sample.sweep, sample.positions});
    motion.add(time, snapshot.positions);
    recent += sample.counters;
    if (time == 0 || time % sweeps_per_sample != 0 || !system.parameters.interacting()) continue;
    acceptance.add(static_cast<double>(recent.accepted) / static_cast<double>(recent.trials));
    recent = {};
    clusters.add(snapshot, system.parameters.max_step);
  }

  Observations found{acceptance.estimate().value_or(Estimate()),
                     clusters.mean_size.estimate().value_or(Estimate()),
                     clusters.weighted_size.estimate().value_or(Estimate())};
  for (std::size_t bin = 0; bin < clusters.mass_by_octave.bins(); ++bin) {
    found.mass_by_octave.push_back(clusters.mass_by_octave.estimate(bin));
  }
  Report report;
  motion.write_to(report);
  for (const auto& [name, curve] : {std::pair{"msd", &found.msd}, {"msd_b", &found.msd_b}}) {
    for (const std::vector<double>& row : report.tables[name].rows) {
      (*curve)[static_cast<std::uint64_t>(row[0])] = {row[1], row[2]};
    }
  }
  return found;
}

bool needs_lattice(const Parameters& parameters) {
  return parameters.packing_fraction > max_random_packing && parameters.largest_diameter() == 1;
}

State steady_state(const Parameters& parameters) {
  const auto engine =
      make_engine(needs_lattice(parameters) ? lattice_start(parameters) : random_start(parameters),
                  {.kind = EngineKind::cpu, .threads = 1});
  if (parameters.interacting()) {
    engine->advance(
        500 + static_cast<std::uint64_t>(10 * std::min(parameters.longest_persistence(), 1e4)));
  }
  return engine->state();
}

}  // namespace activedisks::validation
