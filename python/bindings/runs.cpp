#include "activedisks/scan.hpp"
#include "model/stopwatch.hpp"
#include "python/bindings/bindings.hpp"
#include "run/output.hpp"
#include "run/source.hpp"
#include "settings/request.hpp"
#include "settings/run_file.hpp"

namespace activedisks::python {
namespace {

/// Lets Python interrupt long work. An exception from a signal or a callback stops the work
/// cleanly, with a checkpoint, and is raised afterwards.
class Supervisor {
 public:
  explicit Supervisor(std::optional<nb::callable> on_progress = {})
      : on_progress_(std::move(on_progress)) {}

  std::vector<Observable> observables(const nb::dict& functions) const {
    return to_observables(functions, persistence_time_, contact_gap_);
  }

  template <class Work>
  auto supervise(Work work, bool is_scan = false) {
    std::optional<Interruptible> interruptible;
    if (!is_scan) interruptible.emplace([this] { answer_signals(); });
    const RunHooks hooks{
        .note =
            [this](const std::string& line) {
              call_python([&] { logger(line.starts_with("warning") ? "warning" : "info")(line); });
            },
        .progress = [this](const Progress& progress) { progress_ = progress; },
        .should_stop = [this] { return should_stop(); },
        .begin =
            [this](const RunOptions& options, const Parameters& model) {
              has_begun_ = true;
              persistence_time_ = model.longest_persistence();
              contact_gap_ = options.measure.contact_gap;
            },
        .points_ended =
            [this](std::size_t ended, std::size_t points) {
              progress_ = {ended, points};
            }};
    auto outcome = [&] {
      const WithoutGil released;
      return work(hooks);
    }();
    if (!failure_) poll();
    if (failure_) std::rethrow_exception(failure_);
    return outcome;
  }

 private:
  /// A small run asks after every few microseconds of work, and the GIL may take milliseconds.
  bool should_stop() {
    if (!failure_ && since_poll_.seconds() >= 0.1) poll();
    return failure_ != nullptr;
  }

  /// In the middle of a start there is nothing to save. A sample is finished first, so that a
  /// checkpoint can follow it, unless a second signal comes.
  void answer_signals() { has_begun_ && !failure_ ? call_python(check_signals) : check_signals(); }

  void poll() {
    call_python([this] {
      check_signals();
      if (on_progress_ && progress_) (*on_progress_)(progress_->sweep, progress_->total);
    });
    since_poll_ = {};
  }

  template <class Call>
  void call_python(Call call) {
    const nb::gil_scoped_acquire gil;
    try {
      call();
    } catch (const nb::python_error&) {
      if (!failure_) failure_ = std::current_exception();
    }
  }

  std::optional<nb::callable> on_progress_;
  std::optional<Progress> progress_;
  std::optional<double> persistence_time_;
  std::optional<double> contact_gap_;
  Stopwatch since_poll_;
  bool has_begun_ = false;
  std::exception_ptr failure_;
};

/// Returns the folder, which the file may have named.
std::filesystem::path run_with(Settings settings,
                               const std::optional<std::filesystem::path>& config,
                               std::optional<nb::callable> on_progress,
                               const nb::dict& observables) {
  RunOptions options = requested_run(std::move(settings), tau_of_run, config);
  if (options.out.empty()) throw InputError("out is required");
  Supervisor supervisor(std::move(on_progress));
  options.measure.observables = supervisor.observables(observables);
  supervisor.supervise([&](const RunHooks& hooks) { return run(options, hooks); });
  return options.out;
}

void resume_with(const std::filesystem::path& folder, const Settings& settings,
                 std::optional<nb::callable> on_progress, const nb::dict& observables) {
  ResumeOptions options = requested_resume(folder, settings, tau_of_run);
  Supervisor supervisor(std::move(on_progress));
  options.observables = supervisor.observables(observables);
  supervisor.supervise([&](const RunHooks& hooks) { return resume(folder, options, hooks); });
}

nb::tuple scan_with(const std::filesystem::path& file, const Settings& settings,
                    std::uint64_t shard, std::uint64_t shards, std::optional<bool> ensemble,
                    std::optional<nb::callable> on_progress) {
  const RunOptions given = to_options(settings);
  const ScanOptions options{given.out,      shard,   shards, given.engine.threads,
                            given.max_time, ensemble};
  const ScanOutcome outcome =
      Supervisor(std::move(on_progress))
          .supervise([&](const RunHooks& hooks) { return scan(read_scan(file), options, hooks); },
                     true);
  return nb::make_tuple(outcome.is_leader, outcome.failures);
}

}  // namespace

void bind_runs(nb::module_& module) {
  const auto progress = nb::arg("progress").none();
  module.def("run", run_with, nb::arg("settings"), nb::arg("config").none(), progress,
             nb::arg("observables"));
  module.def("resume", resume_with, nb::arg("folder"), nb::arg("settings"), progress,
             nb::arg("observables"));
  module.def("scan", scan_with, nb::arg("file"), nb::arg("settings"), nb::arg("shard"),
             nb::arg("shards"), nb::arg("ensemble").none(), progress);
  module.def("read_config", read_config);
  module.def("known_faults", known_faults);
}

}  // namespace activedisks::python
