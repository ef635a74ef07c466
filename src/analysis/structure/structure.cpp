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
    const unsigned unmet = (periodic.both() ? 0U : Quantity::needs_periodic_box) |
                           (periodic.neither() ? Quantity::needs_periodic_axis : 0U);
    for (const Quantity& result : known_results()) {
      if (result.is(unmet) && report.results.contains(result.key))
        structure::report_missing(report, result.key, "the box is not periodic");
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

Selection selection_of(const StructureOptions& options) {
  check_length("range of g(r)", options.pair_range, 1, 1000);
  check_length("local density window", options.density_window, 1, structure::largest_box);
  structure::contact_distance(options.contact_gap);
  const auto name_if = [](bool wanted, const char* name) { return wanted ? name : ""; };
  return Selection::of(
      {name_if(options.clusters, "clusters"), name_if(options.shapes, "shapes"),
       name_if(options.structure_factor, "sq"), name_if(options.pair_correlation, "gr"),
       name_if(options.local_density, "density"), name_if(options.hexatic, "psi6"),
       name_if(options.pressure, "pressure"), name_if(options.profile, "profile")},
      {.contact_gap = options.contact_gap,
       .pair_range = options.pair_range,
       .density_window = options.density_window});
}

}  // namespace

struct StructureAnalysis::State {
  explicit State(Selection all) : selection(std::move(all)) {
    irregularities.periodic = selection.subject.environment.periodic();
    std::erase_if(selection.chosen, [](const Described& some) { return !some->of_frames; });
    for (const Described& some : selection.chosen)
      measurements.push_back(some->of_frames(selection));
  }

  Selection selection;
  /// The first frame's.
  structure::System system;
  Irregularities irregularities;
  /// One for each that is chosen.
  std::vector<std::unique_ptr<structure::Measurement>> measurements;
};

StructureAnalysis::StructureAnalysis(StructureOptions options)
    : state_(std::make_unique<State>(selection_of(options))) {}

StructureAnalysis StructureAnalysis::of(const Selection& selection) {
  StructureAnalysis analysis({.clusters = false});
  analysis.state_ = std::make_unique<State>(selection);
  return analysis;
}

StructureAnalysis::StructureAnalysis(StructureAnalysis&&) noexcept = default;
StructureAnalysis& StructureAnalysis::operator=(StructureAnalysis&&) noexcept = default;
StructureAnalysis::~StructureAnalysis() = default;

void StructureAnalysis::add(const Snapshot& snapshot) {
  structure::SharedFrame frame(snapshot, state_->selection.options.contact_gap.value());
  add(frame);
}

void StructureAnalysis::add(structure::SharedFrame& frame) {
  const Snapshot& snapshot = frame.snapshot();
  auto& [selection, first, irregularities, measurements] = *state_;
  if (measurements.empty()) return;
  if (snapshot.positions.empty())
    throw InputError(fmt::format("the frame at time {} holds no disks", snapshot.time));
  // Sorting refuses a bad frame, before any average has changed.
  if (selection.subject.interacting) frame.disks(), frame.in_box();
  const auto system = structure::System::of(snapshot);
  if (first.disks == 0) first = system;
  irregularities.add(first, system);
  irregularities.periodic = snapshot.periodic;

  for (const auto& measurement : measurements) measurement->add({system, first, frame});
}

bool StructureAnalysis::needs_only_sums() const {
  return state_->selection.structure_needs_only({Need::census, Need::contact_sums});
}

void StructureAnalysis::add(const structure::System& system, const structure::FrameSums& sums) {
  if (!needs_only_sums()) throw std::logic_error("these measurements need the frames themselves");
  if (state_->system.disks == 0) state_->system = system;
  state_->irregularities.add(state_->system, system);
  for (const auto& measurement : state_->measurements) {
    dynamic_cast<structure::SummedMeasurement&>(*measurement).add_sums(sums, system);
  }
}

std::optional<double> StructureAnalysis::census_distance() const {
  if (!state_->selection.structure_needs_only({Need::census})) return std::nullopt;
  return structure::contact_distance(state_->selection.options.contact_gap.value());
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
    if (std::string warning = measurement->drift(); !warning.empty())
      report.warnings.push_back(std::move(warning));
  }
}

void StructureAnalysis::write_results_to(Report& report) const {
  for (const auto& measurement : state_->measurements) {
    measurement->write_to(report, state_->system);
  }
  state_->irregularities.write_to(report);
}

void StructureAnalysis::write_means_to(Report& report) const {
  for (const auto& measurement : state_->measurements)
    measurement->write_means_to(report, state_->system);
  state_->irregularities.write_to(report);
}

std::vector<std::string> StructureAnalysis::unwatched_drifts() const {
  std::vector<std::string> warnings;
  for (std::size_t k = 0; k < state_->measurements.size(); ++k) {
    const Described& some = state_->selection.chosen[k];
    if (std::ranges::count(catalog(), some) > 0 && some->called_for == nullptr) continue;
    if (std::string warning = state_->measurements[k]->drift(); !warning.empty())
      warnings.push_back(std::move(warning));
  }
  return warnings;
}

void StructureAnalysis::transfer(Archive& archive) {
  structure::System& system = state_->system;
  std::vector<Archive::Section> sections{
      {"first frame", 1, [&](Archive& own) {
         own(system);
         Archive::require(system.disks == 0 || structure::is_supported_box(system.box));
       }}};
  for (std::size_t k = 0; k < state_->measurements.size(); ++k) {
    const Description& description = *state_->selection.chosen[k];
    sections.push_back({description.name, description.version, [&, k](Archive& own) {
                          state_->measurements[k]->transfer(own);
                          if (own.format() == 1) state_->measurements[k]->mend_format_1(system);
                        }});
  }
  archive.sections(sections);
}

Report measure_structure(const Snapshot& snapshot, const StructureOptions& options) {
  StructureAnalysis analysis(options);
  analysis.add(snapshot);
  Report report;
  analysis.write_to(report);
  return report;
}

}  // namespace activedisks
