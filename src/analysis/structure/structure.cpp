#include "activedisks/structure.hpp"

#include <algorithm>
#include <stdexcept>

#include "analysis/structure/checks.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks {
namespace {

void check_length(const char* name, double length, double low, double high) {
  if (!(length >= low && length <= high)) {
    throw InputError(
        fmt::format("the {} is {}, but must be from {:g} to {:g}", name, length, low, high));
  }
}

/// What sets a file's frames apart from those of a run.
struct Irregularities {
  bool disks_change = false;
  /// The largest share by which a side differs from the first frame's.
  double box_change = 0;
  Periodicity periodic;

  void add(const structure::System& first, const structure::System& next) {
    disks_change = disks_change || next.disks != first.disks;
    box_change = std::max({box_change, std::abs(next.box.x / first.box.x - 1),
                           std::abs(next.box.y / first.box.y - 1)});
  }

  void write_to(Report& report) const {
    const auto withdraw = [&](const char* key) {
      if (report.results.contains(key))
        structure::report_missing(report, key, "the box is not periodic");
    };
    if (!periodic.both()) withdraw("pressure");
    if (periodic.neither()) {
      for (const char* key : {"wrapping_probability", "spanning_probability", "spanning_fraction"})
        withdraw(key);
    }
    if (disks_change)
      report.warnings.emplace_back("the number of disks changes; every frame has the same weight");
    if (box_change > 1e-6) {
      report.warnings.push_back(
          fmt::format("the box changes, by up to {:.2g}%; the wave numbers of S(q) and the places "
                      "of a profile are those in the first frame",
                      100 * box_change));
    }
  }
};

}  // namespace

struct StructureAnalysis::State {
  StructureOptions options;
  /// The first frame's.
  structure::System system;
  Irregularities irregularities;
  std::vector<std::unique_ptr<structure::Measurement>> measurements;
};

StructureAnalysis::StructureAnalysis(StructureOptions options) : state_(std::make_unique<State>()) {
  using namespace structure;
  check_length("range of g(r)", options.pair_range, 1, 1000);
  check_length("local density window", options.density_window, 1, largest_box);
  contact_distance(options.contact_gap);
  state_->options = options;

  auto& chosen = state_->measurements;
  if (options.clusters) chosen.push_back(measure_cluster_sizes());
  if (options.shapes) chosen.push_back(measure_cluster_shapes());
  if (options.structure_factor) chosen.push_back(measure_structure_factor());
  if (options.pair_correlation) chosen.push_back(measure_pair_correlation(options.pair_range));
  if (options.local_density) chosen.push_back(measure_local_density(options.density_window));
  if (options.hexatic) chosen.push_back(measure_hexatic_order());
  if (options.pressure) chosen.push_back(measure_pressure());
  if (options.profile) chosen.push_back(measure_profile());
}

StructureAnalysis::StructureAnalysis(StructureAnalysis&&) noexcept = default;
StructureAnalysis& StructureAnalysis::operator=(StructureAnalysis&&) noexcept = default;
StructureAnalysis::~StructureAnalysis() = default;

void StructureAnalysis::add(const Snapshot& snapshot) {
  structure::SharedFrame frame(snapshot, state_->options.contact_gap);
  add(frame);
}

void StructureAnalysis::add(structure::SharedFrame& frame) {
  const Snapshot& snapshot = frame.snapshot();
  auto& [options, first, irregularities, measurements] = *state_;
  if (measurements.empty()) return;
  if (snapshot.positions.empty())
    throw InputError(fmt::format("the frame at time {} holds no disks", snapshot.time));
  // Sorting refuses a bad frame, before any average has changed.
  const auto system = structure::System::of(frame);
  frame.in_box();
  if (first.disks == 0) first = system;
  irregularities.add(first, system);
  irregularities.periodic = snapshot.periodic;

  for (const auto& measurement : measurements) measurement->add({system, first, frame});
}

bool StructureAnalysis::needs_only_sums() const {
  return std::ranges::all_of(state_->measurements, [](const auto& measurement) {
    return dynamic_cast<const structure::SummedMeasurement*>(measurement.get()) != nullptr;
  });
}

void StructureAnalysis::add(const structure::System& system, const structure::FrameSums& sums) {
  if (!needs_only_sums()) throw std::logic_error("these measurements need the frames themselves");
  if (state_->system.disks == 0) state_->system = system;
  state_->irregularities.add(state_->system, system);
  for (const auto& measurement : state_->measurements) {
    static_cast<structure::SummedMeasurement&>(*measurement).add_sums(sums, system);
  }
}

std::optional<double> StructureAnalysis::census_distance() const {
  if (!needs_only_sums() || state_->options.pressure) return std::nullopt;
  return structure::contact_distance(state_->options.contact_gap);
}

void StructureAnalysis::add(Box box, const ClusterCensus& census) {
  if (!census_distance()) throw std::logic_error("these measurements need the frames themselves");
  structure::System next{box, 0};
  for (const auto [size, count] : census.entries) next.disks += std::uint64_t{size} * count;
  if (next.disks == 0) throw InputError("the frame holds no disks");
  add(next, {.census = census});
}

void StructureAnalysis::write_to(Report& report) const {
  write_results_to(report);
  withhold_errors(report);
  for (const auto& measurement : state_->measurements) {
    if (const char* warning = measurement->drift()) report.warnings.emplace_back(warning);
  }
}

void StructureAnalysis::write_results_to(Report& report) const {
  for (const auto& measurement : state_->measurements) {
    measurement->write_to(report, state_->system);
  }
  state_->irregularities.write_to(report);
}

void StructureAnalysis::transfer(Archive& archive) {
  structure::System& system = state_->system;
  archive(system);
  Archive::require(system.disks == 0 || structure::is_supported_box(system.box));
  for (const auto& measurement : state_->measurements) {
    measurement->transfer(archive);
    if (archive.format() == 1) measurement->mend_format_1(system);
  }
}

Report measure_structure(const Snapshot& snapshot, const StructureOptions& options) {
  StructureAnalysis analysis(options);
  analysis.add(snapshot);
  Report report;
  analysis.write_to(report);
  return report;
}

}  // namespace activedisks
