#include "run/recorder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/caveats.hpp"
#include "settings/lengths.hpp"

namespace activedisks {
namespace {

double accepted_share(const Counters& counters) {
  return static_cast<double>(counters.accepted) / static_cast<double>(counters.trials);
}

}  // namespace

Recorder::Recorder(const RunOptions& options, const System& system, std::uint64_t sweep)
    : options_(options),
      selection_(select_measurements(options)),
      history_(options, system,
               system.parameters.interacting() &&
                   (selection_.has_structure() || decides_for_itself(options)),
               sweep) {
  if (!*options.stopping.automatic_warmup) warmup_ = options.warmup;
  if (selection_.has_structure()) structure = StructureAnalysis::of(selection_);
  if (selection_.has_motion()) motion = MotionAnalysis::of(selection_);
}

void Recorder::count(const Sample& sample) {
  history_.add(sample);
  is_measuring_ = warmup_ && sample.sweep >= *warmup_;
  if (!is_measuring_ || sample.sweep == *warmup_) return;
  counters_ += sample.counters;
  recent_ += sample.counters;
  engine_seconds_ += sample.seconds;
  if ((sample.sweep - *warmup_) % acceptance_interval == 0 && recent_.trials > 0) {
    acceptance_.add(accepted_share(std::exchange(recent_, {})));
  }
}

Report Recorder::report_with(const StructureAnalysis* frames) const {
  const bool interacting = options_.packing_fraction > 0;
  Report report;
  if (counters_.trials > 0) {
    const double error = acceptance_.estimate().value_or(Estimate{0, std::nan("")}).error;
    report.results["acceptance"] = Estimate{accepted_share(counters_), error};
    // Free disks accept every move, so theirs is exact.
    if (interacting) weigh_samples(report, "acceptance", acceptance_.block_means());
  }
  if (motion) motion->write_results_to(report);
  if (frames != nullptr) frames->write_results_to(report);
  list_unmeasured(report, interacting ? nullptr : "not defined for free disks");
  if (history_.reaches_back_to(*warmup_)) history_.widen_errors(report, *warmup_);
  return report;
}

std::vector<std::string> Recorder::warnings_without_history() const {
  Report report;
  if (motion) motion->write_to(report);
  if (structure) structure->write_to(report);
  if (acceptance_.drifts()) {
    report.warnings.emplace_back(
        "the acceptance still drifts: the run is not steady; raise --warmup");
  }
  return report.warnings;
}

void Recorder::summarise(const State& state, RunSummary& summary) const {
  summary.counters = counters_;
  summary.engine_seconds = engine_seconds_;
  summary.warmup_sweeps = std::min(warmup_.value_or(state.sweep), state.sweep);
  Report& report = summary.report;
  if (warmup_ != summary.warmup_sweeps) return list_unmeasured(report, "the warm-up is not over");

  if (structure && state.sweep - *warmup_ < options_.sample_every) {
    // With room for only one sample, the last state says more than the first.
    StructureAnalysis last = StructureAnalysis::of(selection_);
    last.add(to_snapshot(state));
    report = report_with(&last);
  } else {
    report = this->report();
  }
  summary.steady = true;
  if (history_.reaches_back_to(*warmup_)) return;
  const std::vector<std::string> others =
      std::exchange(report.warnings, warnings_without_history());
  summary.steady = report.warnings == others;
}

void Recorder::transfer(Archive& archive) {
  const auto counts = [this](Archive& own) {
    own(is_measuring_, counters_, engine_seconds_, recent_, acceptance_, trajectory_frames);
  };
  const auto analyses = [this](Archive& own) {
    if (structure) own(*structure);
    if (motion) own(*motion);
  };
  const auto past = [this](Archive& own) {
    own(history_);
    if (own.format() == 1 || !*options_.stopping.automatic_warmup) return;
    own(warmup_);
    Archive::require(warmup_.value_or(0) <= history_.sweep());
  };
  archive.sections({{"counts", 1, counts}, {"measurements", 1, analyses}, {"history", 1, past}});
}

}  // namespace activedisks
