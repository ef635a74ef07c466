#include "run/recorder.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/caveats.hpp"
#include "settings/lengths.hpp"
#include "settings/stages.hpp"

namespace activedisks {
namespace {

double accepted_share(const Counters& counters) {
  return static_cast<double>(counters.accepted) / static_cast<double>(counters.trials);
}

}  // namespace

Recorder::Recorder(const RunOptions& options, const System& system, std::uint64_t sweep,
                   std::size_t stage)
    : options_(options),
      selection_(select_measurements(options)),
      acceptance_interval_(std::max<std::uint64_t>(10, origin_spacing(options) / 5)),
      stage_(stage),
      end_of_stages_(staged_sweeps(options)),
      sweep_(sweep),
      has_any_sample_(sweep > 0),
      has_sample_in_stage_(sweep > 0),
      history_(options, system,
               system.parameters.interacting() &&
                   (selection_.has_structure() || decides_for_itself(options)),
               sweep - std::min(sweep, end_of_stages_)) {
  if (!*options.stopping.automatic_warmup) warmup_ = options.warmup;
  if (selection_.has_structure()) structure = StructureAnalysis::of(selection_);
  if (selection_.has_motion()) motion = MotionAnalysis::of(selection_);
  series = TimeSeries(selection_, true);
  ageing = Ageing(options.ages, selection_);
}

void Recorder::leave_stage(const State& state, std::uint64_t compression_sweeps) {
  ++stage_;
  compression_sweeps_ += compression_sweeps;
  has_sample_in_stage_ = false;
  if (!in_stage()) start_memory().remember(state);
}

bool Recorder::lacks_sample() const {
  return !has_sample_in_stage_ || (!in_stage() && warmup_ == history_.sweep() && !is_measuring_);
}

Report Recorder::take_recent_acceptance() {
  const Counters recent = std::exchange(since_row_, {});
  if (recent.trials == 0) return {};
  return {.results = {{"acceptance", Estimate{accepted_share(recent)}}}};
}

void Recorder::count(const Sample& sample) {
  sweep_ = sample.sweep;
  has_any_sample_ = has_sample_in_stage_ = true;
  since_row_ += sample.counters;
  if (in_stage()) return;
  const std::uint64_t sweep = sweep_ - end_of_stages_;
  history_.add(sweep, sample);
  is_measuring_ = warmup_ && sweep >= *warmup_;
  if (!is_measuring_ || sweep == *warmup_) return;
  counters_ += sample.counters;
  recent_ += sample.counters;
  engine_seconds_ += sample.seconds;
  if ((sweep - *warmup_) % acceptance_interval_ == 0 && recent_.trials > 0) {
    acceptance_.add(accepted_share(std::exchange(recent_, {})));
  }
}

Report Recorder::report_with(const StructureAnalysis* frames) const {
  const bool interacting = options_.packing_fraction > 0;
  Report report;
  if (counters_.trials > 0) {
    const double error = acceptance_.estimate().value_or(Estimate{0, std::nan("")}).error;
    report.results["acceptance"] = Estimate{accepted_share(counters_), error};
    // Free disks accept every move that nothing hinders, so theirs is then exact.
    if (interacting || !selection_.subject.environment.is_empty())
      weigh_samples(report, "acceptance", acceptance_.block_means());
  }
  if (motion) motion->write_results_to(report);
  if (frames != nullptr) frames->write_results_to(report);
  list_unmeasured(report, selection_, interacting ? nullptr : "not defined for free disks");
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
  const bool warming_up = in_stage() || !warmup_ || history_.sweep() < *warmup_;
  summary.warmup_sweeps = warming_up ? state.sweep : end_of_stages_ + *warmup_;
  Report& report = summary.report;
  warming_up ? list_unmeasured(report, selection_, "the warm-up is not over")
             : summarise_means(state, summary);
  series.write_to(report);
  ageing.write_to(report);
  if (compression_sweeps_ > 0)
    report.details["compression_sweeps"] = static_cast<double>(compression_sweeps_);
}

void Recorder::summarise_means(const State& state, RunSummary& summary) const {
  Report& report = summary.report;
  if (structure && history_.sweep() - *warmup_ < options_.sample_every) {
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
  const auto times = [this](Archive& own) {
    if (own.format() >= 3) {
      own(compression_sweeps_, has_any_sample_, has_sample_in_stage_, since_row_, series, ageing);
    } else if (is_measuring_) {
      has_any_sample_ = has_sample_in_stage_ = true;
    }
  };
  archive.sections({{"counts", 1, counts},
                    {"measurements", 1, analyses},
                    {"history", 1, past},
                    {"time", 1, times}});
}

}  // namespace activedisks
