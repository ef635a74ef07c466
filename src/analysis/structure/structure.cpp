#include "activedisks/structure.hpp"

#include <algorithm>
#include <stdexcept>

#include "analysis/structure/checks.hpp"
#include "analysis/structure/labelling.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks {
namespace {

void check_length(const char* name, double length, double low, double high) {
  if (!(length >= low && length <= high)) {
    throw InputError(
        fmt::format("the {} is {}, but must be from {:g} to {:g}", name, length, low, high));
  }
}

void check_same_system(const structure::System& first, const structure::System& next,
                       const std::string& when) {
  if (next.disks == 0) throw InputError(fmt::format("the frame{} holds no disks", when));
  if (first.disks == 0) return;
  if (next.disks != first.disks) {
    throw InputError(
        fmt::format("the number of disks changes from {} to {}{}, but must be constant",
                    first.disks, next.disks, when));
  }
  // A box given by its two bounds may round differently from frame to frame.
  const auto same = [](double side, double other) { return std::abs(other - side) <= 1e-9 * side; };
  if (!same(first.box.x, next.box.x) || !same(first.box.y, next.box.y)) {
    throw InputError(fmt::format("the box changes from {} to {}{}, but must be constant",
                                 describe(first.box), describe(next.box), when));
  }
}

}  // namespace

struct StructureAnalysis::State {
  double contact_distance = 0;
  bool needs_clusters = false;
  structure::System system;
  std::vector<std::unique_ptr<structure::Measurement>> measurements;
};

StructureAnalysis::StructureAnalysis(StructureOptions options) : state_(std::make_unique<State>()) {
  using namespace structure;
  check_length("range of g(r)", options.pair_range, 1, 1000);
  check_length("local density window", options.density_window, 1, largest_box);
  state_->contact_distance = contact_distance(options.contact_gap);
  state_->needs_clusters = options.clusters || options.shapes;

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
  auto& [contact_distance, needs_clusters, system, measurements] = *state_;
  if (measurements.empty()) return;
  check_same_system(system, {snapshot.sides(), snapshot.positions.size()},
                    fmt::format(" at time {}", snapshot.time));
  const structure::SortedDisks disks(snapshot, contact_distance);
  if (system.disks == 0) {
    system = {snapshot.sides(), disks.size(), snapshot.packing_fraction(),
              disks.largest_diameter()};
  }

  const Clusters clusters = needs_clusters ? label_clusters(disks, contact_distance) : Clusters{};
  for (const auto& measurement : measurements) {
    measurement->add({system, snapshot, disks, clusters, contact_distance});
  }
}

std::optional<double> StructureAnalysis::census_distance() const {
  const auto needs_only_census = [](const auto& measurement) {
    return dynamic_cast<const structure::CensusMeasurement*>(measurement.get()) != nullptr;
  };
  if (!std::ranges::all_of(state_->measurements, needs_only_census)) return std::nullopt;
  return state_->contact_distance;
}

void StructureAnalysis::add(Box box, const ClusterCensus& census) {
  if (!census_distance()) throw std::logic_error("these measurements need the frames themselves");
  structure::System next{box, 0};
  for (const auto [size, count] : census.entries) next.disks += std::uint64_t{size} * count;
  check_same_system(state_->system, next, "");
  if (state_->system.disks == 0) state_->system = next;
  for (const auto& measurement : state_->measurements) {
    static_cast<structure::CensusMeasurement&>(*measurement).add_census(census, state_->system);
  }
}

void StructureAnalysis::write_to(Report& report) const {
  write_results_to(report);
  for (const auto& measurement : state_->measurements) {
    if (const char* warning = measurement->drift()) report.warnings.emplace_back(warning);
  }
}

void StructureAnalysis::write_results_to(Report& report) const {
  for (const auto& measurement : state_->measurements) {
    measurement->write_to(report, state_->system);
  }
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
