#include <algorithm>
#include <mutex>

#include "activedisks/start.hpp"
#include "kernels/schedule.hpp"
#include "model/stopwatch.hpp"
#include "python/bindings/bindings.hpp"
#include "run/prepare.hpp"
#include "run/source.hpp"
#include "settings/stages.hpp"
#include "settings/table.hpp"

namespace activedisks::python {
namespace {

State start_at_frame(const Snapshot& frame, RunOptions options) {
  options.disks = frame.positions.size();
  inherit_solids(frame.environment, options);
  // The frame's own density replaces any but zero.
  options.packing_fraction = options.packing_fraction.value_or(max_random_packing);
  const double single_precision = 0x1p-23 * frame.sides().longer();
  return start_from(frame, parameters_of(complete(options)), single_precision, logger("warning"));
}

/// An engine that Python threads take turns at. The mutex is only ever taken without the GIL.
class SharedEngine {
 public:
  SharedEngine(const Settings& settings, const std::optional<nb::object>& start) {
    RunOptions options = to_options(settings);
    options.sweeps = 0;
    const std::optional<Snapshot> frame = start ? std::optional(from_frame(*start)) : std::nullopt;

    without_gil([&] {
      take_threads(options.engine);
      start_at(frame ? start_at_frame(*frame, options)
                     : prepare(options, logger("warning")).first_state(logger("info")));
    });
  }

  /// Goes on from a checkpoint or a run folder. The settings may name the engine.
  SharedEngine(const std::filesystem::path& source, const Settings& settings) {
    without_gil([&] {
      const Checkpoint saved = checkpoint_of(source, logger("warning"));
      take_threads(to_options(settings).engine);
      if (!settings.contains("engine")) wanted_.kind = saved.options.engine.kind;
      wanted_.cell_width = saved.options.engine.cell_width;
      start_at(saved.state);
    });
  }

  void save(const std::filesystem::path& file) {
    in_turn([&] {
      State state = engine_->state();
      // The CPU gives the GPU's bits, so the file need not insist on one.
      const EngineKind kind =
          wanted_.kind == EngineKind::cuda ? EngineKind::automatic : wanted_.kind;
      write_bare_checkpoint(file, state, {.kind = kind, .cell_width = engine_->info().cell_width});
    });
  }

  /// As a stage does. Returns the sweeps of compression. If it throws, nothing has changed.
  std::uint64_t change(const Settings& given) {
    Stage stage;
    for (const auto& [key, text] : given)
      stage.changes[key] = to_value(parameter_called(key), key, text);
    return in_turn([&] {
      State state = engine_->state();
      const Interruptible by_signals(check_signals);
      const std::uint64_t sweeps =
          change_parameters(state, changed_by(stage, state.system.parameters));
      EngineOptions options = wanted_;
      options.kind = engine_->info().kind;
      if (const std::optional<double> width = engine_->info().cell_width)
        options.cell_width = std::max(*width, narrowest_cell(state.system));
      engine_ = make_engine(state, options);
      affordable_ = 1;
      return sweeps;
    });
  }

  /// Makes as many of the sweeps as take a tenth of a second, so that Python can answer a signal.
  nb::tuple advance_briefly(std::uint64_t most) {
    Counters counters;
    const std::uint64_t made = in_turn([&] {
      const std::uint64_t sweeps = std::min(most, affordable_);
      const Stopwatch leg;
      counters = engine_->advance(sweeps);
      const double fitting = 0.1 * static_cast<double>(sweeps) / std::max(leg.seconds(), 1e-6);
      affordable_ = static_cast<std::uint64_t>(std::max(fitting, 1.0));
      sweep_ += sweeps;
      return sweeps;
    });
    return nb::make_tuple(made, counters.trials, counters.accepted, counters.beyond_margin);
  }

  std::uint64_t sweep() {
    return in_turn([&] { return sweep_; });
  }
  nb::dict frame() {
    return to_dict(in_turn([&] { return to_snapshot(engine_->state()); }));
  }
  std::uint64_t hash() {
    return in_turn([&] { return state_hash(engine_->state()); });
  }

  nb::dict origin() {
    const System now = system();
    nb::dict fields = to_origin(now.parameters, now.random_key);
    fields["start"] = first_hash_;
    return fields;
  }
  nb::tuple box() {
    const Box sides = to_diameters(system().sides());
    return nb::make_tuple(sides.x, sides.y);
  }
  double longest_persistence() { return system().parameters.longest_persistence(); }
  std::string hardware() { return info().hardware; }

  nb::dict parameters() {
    const Parameters model = system().parameters;
    nb::dict values;
    for (const Parameter& parameter : model_parameters()) {
      const bool of_b = parameter.needs == "fraction_b" && model.fraction_b > 0;
      if (parameter.option_for(model) || of_b)
        values[parameter.key.c_str()] = to_object(parameter, parameter.value(model));
    }
    if (!model.obstacles.empty()) values["obstacles"] = rows_of(model.obstacles);
    values["disks"] = model.disks;
    values["seed"] = model.seed;
    values["engine"] = to_string(info().kind);
    values["cell"] = info().cell_width;
    return values;
  }

 private:
  void take_threads(const EngineOptions& options) {
    wanted_ = options;
    const int threads = use_threads(options.threads, logger("warning"));
    if (options.threads) wanted_.threads = threads;
  }

  void start_at(const State& state) {
    engine_ = make_engine(state, wanted_);
    first_hash_ = state_hash(state);
    sweep_ = state.sweep;
  }

  System system() {
    return in_turn([&] { return engine_->system(); });
  }
  EngineInfo info() {
    return in_turn([&] { return engine_->info(); });
  }

  template <class Work>
  std::invoke_result_t<Work> in_turn(Work work) {
    const WithoutGil released;
    const std::scoped_lock lock(mutex_);
    return work();
  }

  std::mutex mutex_;
  EngineOptions wanted_;
  std::unique_ptr<Engine> engine_;
  std::uint64_t first_hash_ = 0;
  std::uint64_t sweep_ = 0;
  std::uint64_t affordable_ = 1;
};

}  // namespace

void bind_simulation(nb::module_& module) {
  nb::class_<SharedEngine>(module, "Engine")
      .def(nb::init<const Settings&, const std::optional<nb::object>&>(), nb::arg("settings"),
           nb::arg("start").none())
      .def(nb::init<const std::filesystem::path&, const Settings&>())
      .def("save", &SharedEngine::save)
      .def("change", &SharedEngine::change)
      .def("advance_briefly", &SharedEngine::advance_briefly)
      .def("sweep", &SharedEngine::sweep)
      .def("frame", &SharedEngine::frame)
      .def("state_hash", &SharedEngine::hash)
      .def("origin", &SharedEngine::origin)
      .def("box", &SharedEngine::box)
      .def("longest_persistence", &SharedEngine::longest_persistence)
      .def("hardware", &SharedEngine::hardware)
      .def("parameters", &SharedEngine::parameters);
}

}  // namespace activedisks::python
