#include "run/driver.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "activedisks/picture.hpp"
#include "activedisks/start.hpp"
#include "model/interruption.hpp"
#include "run/course.hpp"
#include "run/output.hpp"
#include "run/sampler.hpp"
#include "settings/lengths.hpp"
#include "settings/run_file.hpp"
#include "settings/stages.hpp"
#include "settings/units.hpp"

namespace activedisks {
namespace {

/// Short enough that a signal is answered promptly, and long enough to cost nothing.
constexpr double seconds_per_leg = 0.1;

class Driver {
 public:
  Driver(const ResultFolder& folder, ActiveRun run, const Stopwatch& clock, const RunHooks& hooks)
      : folder_(folder),
        clock_(clock),
        hooks_(hooks),
        options_(std::move(run.options)),
        recorder_(std::move(run.recorder)),
        engine_(std::move(run.engine)),
        trajectory_(std::move(run.trajectory)),
        threads_(run.threads),
        course_(options_, *recorder_),
        first_(run.sweep),
        submitted_(first_),
        collected_(first_),
        saved_sweep_(first_) {
    start_sampler();
  }

  RunSummary run() {
    try {
      return conclude(advance());
    } catch (const DeviceError& error) {
      throw DeviceError(
          fmt::format("{}. The checkpoint at sweep {} is good: `activedisks resume {}` continues "
                      "from it, with --engine cpu or --device if this GPU has failed",
                      error.what(), saved_sweep_.value_or(first_), options_.out.string()),
          error.ends_process());
    }
  }

 private:
  void start_sampler() {
    if (hooks_.begin) hooks_.begin(options_, engine_->system().parameters);
    sampler_.emplace(options_, *recorder_, *engine_,
                     recorder_->in_stage() ? std::nullopt : std::move(trajectory_),
                     engine_->info().kind == EngineKind::cuda ? threads_ : 0);
  }

  State advance() {
    running_ = {};
    review();
    while (submitted_ < horizon_ && !must_stop()) {
      const Leg leg = sampler_->next_leg(submitted_, std::min(leg_limit_, horizon_ - submitted_));
      while (!engine_->has_room_for(leg)) report_progress(collect());
      submit(leg);
      while (has_enough_queued()) report_progress(collect());
      if (submitted_ == horizon_) review();
      if (since_checkpoint_.seconds() >= options_.checkpoint_every) checkpoint();
    }
    State state = checkpoint();
    report_progress(state.sweep);
    return state;
  }

  void review() {
    while (recorder_->in_stage()) {
      open();
      horizon_ = start_of_stage(options_, recorder_->stage() + 1);
      if (submitted_ < horizon_ || !leave_stage()) return;
    }
    while (under_way_ > 0) collect();
    sampler_->wait();
    horizon_ = recorder_->end_of_stages() + course_.review();
    tell_of_long_wait();
    open();
  }

  void open() {
    while (under_way_ > 0) collect();
    if (const std::optional<Leg> opening = sampler_->opening_leg()) {
      submit(*opening);
      saved_sweep_.reset();
    }
  }

  /// Gives the disks the parameters of what follows. Returns false if it was told to stop first.
  bool leave_stage() {
    const Parameters next = model_of_stage(options_, recorder_->stage() + 1);
    const bool compresses = next.packing_fraction > engine_->system().parameters.packing_fraction;
    State state = compresses ? checkpoint() : settled_state();
    const std::optional<std::uint64_t> sweeps =
        compresses ? compress(state, next) : change_parameters(state, next);
    if (!sweeps) return false;
    recorder_->leave_stage(state, *sweeps);
    saved_sweep_.reset();

    EngineOptions wanted = options_.engine;
    wanted.kind = engine_->info().kind;
    if (wanted.threads) wanted.threads = threads_;
    sampler_.reset();
    engine_.reset();
    engine_ = make_engine(state, wanted);
    start_sampler();
    return true;
  }

  /// Returns the sweeps that it took, unless it was told to stop.
  std::optional<std::uint64_t> compress(State& state, const Parameters& next) const {
    struct Stopped {};
    const Interruptible stoppable([this] {
      if (must_stop()) throw Stopped();
    });
    const double from = state.system.parameters.packing_fraction;
    const Stopwatch taken;
    try {
      const std::uint64_t sweeps = change_parameters(state, next);
      if (hooks_.note) {
        hooks_.note(fmt::format("compressing from phi = {:g} to {:g} took {} sweeps and {}", from,
                                next.packing_fraction, sweeps, duration_text(taken.seconds())));
      }
      return sweeps;
    } catch (const Stopped&) {
      return std::nullopt;
    } catch (const InputError& error) {
      throw InputError(fmt::format("after stage {}, {}. {} holds the disks as that stage left them",
                                   recorder_->stage() + 1, error.what(), options_.out.string()));
    }
  }

  /// One leg keeps a GPU busy while the host looks at the last. If they are short, it takes many.
  bool has_enough_queued() const {
    return under_way_ >= Engine::max_legs_under_way &&
           (!engine_->makes_sums() || submitted_ - collected_ > leg_limit_);
  }

  void submit(const Leg& leg) {
    engine_->submit(leg);
    submitted_ += leg.sweeps;
    ++under_way_;
  }

  /// Returns the sweep that was reached.
  std::uint64_t collect() {
    const Stopwatch step;
    Sample sample = engine_->collect();
    --under_way_;
    collected_ = sample.sweep;
    if (sample.counters.trials > 0) {
      const double sweeps = static_cast<double>(sample.counters.trials) / *options_.disks;
      const double affordable = seconds_per_leg * sweeps / std::max(sample.seconds, 1e-6);
      leg_limit_ = static_cast<std::uint64_t>(std::clamp(std::ceil(affordable), 1.0, 1e5));
    }
    sampler_->record(std::move(sample));
    longest_step_ = std::max(longest_step_, step.seconds());
    return collected_;
  }

  bool must_stop() const {
    if (hooks_.should_stop && hooks_.should_stop()) return true;
    // Stopping takes the legs under way, a checkpoint, a picture and the summary.
    const double queued = engine_->makes_sums() ? 2 * seconds_per_leg : 0;
    const double stopping =
        queued + 3 * longest_step_ + 3 * checkpoint_seconds_ + 1.5e-6 * *options_.disks;
    // Every call makes some progress, however short its time.
    return options_.max_time && submitted_ > first_ &&
           clock_.seconds() + stopping >= *options_.max_time;
  }

  /// Once for each cap.
  void tell_of_long_wait() {
    const std::optional<LongWait>& wait = course_.long_wait();
    const std::uint64_t cap = wait ? recorder_->end_of_stages() + wait->cap : 0;
    const Notify& tell = hooks_.forewarn ? hooks_.forewarn : hooks_.note;
    if (!tell || cap == told_cap_ || collected_ == first_ || cap <= collected_) return;
    told_cap_ = cap;
    const double seconds = running_.seconds() * static_cast<double>(cap - collected_) /
                           static_cast<double>(collected_ - first_);
    tell(fmt::format("warning: {}. It will wait until sweep {}, about {} from now. {}", wait->cause,
                     cap, duration_text(seconds), wait->remedy));
  }

  void report_progress(std::uint64_t sweep) const {
    if (!hooks_.progress || sweep == first_) return;
    const double sweeps_per_second = static_cast<double>(sweep - first_) / running_.seconds();
    const std::uint64_t staged = recorder_->end_of_stages();
    const auto [warmup, measured] = expected_lengths(options_);
    const std::uint64_t total =
        staged + (recorder_->in_stage() ? warmup + measured : course_.expected_end());
    hooks_.progress({.sweep = sweep,
                     .total = total,
                     .warming_up = sweep < staged + recorder_->warmup().value_or(total),
                     .trials_per_second = sweeps_per_second * *options_.disks,
                     .seconds_left = static_cast<double>(total - sweep) / sweeps_per_second,
                     .open_ended = decides_for_itself(options_),
                     .awaited = course_.awaited()});
  }

  State settled_state() {
    while (under_way_ > 0) collect();
    sampler_->settle();
    return engine_->state();
  }

  State checkpoint() {
    State state = settled_state();
    // Saving one sweep twice would leave no older checkpoint to fall back on.
    if (saved_sweep_ != state.sweep) save(state);
    return state;
  }

  void save(State& state) {
    const Stopwatch saving;
    folder_.save_checkpoint(options_, state, *recorder_);
    saved_sweep_ = state.sweep;
    checkpoint_seconds_ = saving.seconds();
    since_checkpoint_ = {};
  }

  void draw(const State& state) const {
    const std::filesystem::path file = folder_ / file_names::picture;
    // One from an earlier stop would pass for this state.
    if (!options_.picture) return static_cast<void>(remove(file));
    const Snapshot snapshot = to_snapshot(state);
    write_picture(file, snapshot,
                  {.colouring = usual_colouring(snapshot),
                   .contact_gap = *options_.measure.contact_gap,
                   .inset = true});
  }

  RunSummary conclude(const State& state) {
    RunSummary summary{.options = options_,
                       .engine = engine_->info(),
                       .box = to_diameters(state.system.box),
                       .complete = state.sweep == horizon_ && !recorder_->in_stage(),
                       .sweep = state.sweep,
                       .state_hash = state_hash(state),
                       .box_y = to_diameters(state.system.sides().y)};
    engine_.reset();
    recorder_->summarise(state, summary);
    course_.judge(summary);
    if (options_.init == "lattice") {
      summary.report.details["lattice_vacancies"] =
          static_cast<double>(lattice_vacancies(model_of_stage(options_, 0)));
    }
    if (summary.complete && decides_for_itself(options_)) {
      write_config(folder_ / file_names::config, options_,
                   {summary.warmup_sweeps - recorder_->end_of_stages(),
                    summary.sweep - summary.warmup_sweeps});
    }
    draw(state);
    write_results(folder_, summary);
    return summary;
  }

  const ResultFolder& folder_;
  const Stopwatch& clock_;
  const RunHooks& hooks_;
  RunOptions options_;
  std::unique_ptr<Recorder> recorder_;
  std::unique_ptr<Engine> engine_;
  /// Until the stages are over, when the sampler takes it.
  std::optional<TrajectoryWriter> trajectory_;
  int threads_;
  std::optional<Sampler> sampler_;
  Course course_;

  // In sweeps, including the stages and the warm-up.
  /// Of the next review, or of the end.
  std::uint64_t horizon_ = 0;
  std::uint64_t first_;
  std::uint64_t submitted_;
  std::uint64_t collected_;
  std::optional<std::uint64_t> saved_sweep_;
  std::uint64_t leg_limit_ = 1;
  std::size_t under_way_ = 0;
  std::uint64_t told_cap_ = 0;

  Stopwatch running_;
  Stopwatch since_checkpoint_;
  double checkpoint_seconds_ = 0;
  double longest_step_ = 0;
};

}  // namespace

RunSummary drive(const ResultFolder& folder, ActiveRun run, const Stopwatch& clock,
                 const RunHooks& hooks) {
  return Driver(folder, std::move(run), clock, hooks).run();
}

}  // namespace activedisks
