#include "validation/validate.hpp"

#include <fmt/format.h>

#include <future>

#include "engines/engines.hpp"
#include "model/blank_state.hpp"
#include "validation/twins.hpp"

namespace activedisks::validation {
namespace {

struct Effort {
  std::uint64_t bit_disks;
  std::uint64_t free_disks;
  std::uint64_t regime_disks;
  std::uint64_t regime_sweeps;
  double twin_trials;
};
constexpr Effort quick_effort{20'000, 8'000, 2'000, 20'000, 2e8};
constexpr Effort full_effort{300'000, 100'000, 4'000, 150'000, 6e9};

constexpr std::uint64_t bit_sweeps = 70;

Candidate candidate(std::string name, const EngineOptions& options) {
  return {std::move(name), [options](const State& state) { return make_engine(state, options); }};
}

/// The bits that the GPU should give, so its statistics can be checked where there is none.
Candidate cpu_with_gpu_cells() {
  return {"cpu, GPU's W", [](const State& state) {
            return make_engine(state,
                               {.kind = EngineKind::cpu,
                                .cell_width = default_cell_width(state.system, EngineKind::cuda),
                                .threads = 1});
          }};
}

std::vector<Regime> bit_regimes(std::uint64_t disks) {
  std::vector<Regime> all = regimes(disks);
  all.push_back({"equilibrium", {.disks = disks, .packing_fraction = 0.65}});
  all.push_back({"free", {.disks = disks, .persistence_time = 10, .translational_noise = 0.5}});
  all.push_back({"large steps",
                 {.disks = 5000, .packing_fraction = 0.5, .persistence_time = 3, .max_step = 1}});
  all.push_back({"small box", {.disks = 1000, .packing_fraction = 0.12, .persistence_time = 10}});
  all.push_back({"tiny box", {.disks = 7, .packing_fraction = 0.4, .persistence_time = 3}});
  all.push_back({"mixture", as_mixture({.disks = disks,
                                        .packing_fraction = 0.4,
                                        .persistence_time = 30,
                                        .translational_noise = 0.5})});
  all.push_back({"forces and solids",
                 as_driven({.disks = disks, .packing_fraction = 0.3, .persistence_time = 30})});
  all.push_back({"tumbling in a circle",
                 {.disks = disks / 4,
                  .packing_fraction = 0.4,
                  .persistence_time = 5,
                  .fraction_b = 0.5,
                  .diameter_b = 1.4,
                  .walls = Walls::circle,
                  .steps = StepRule::tumble}});
  // Enough disks that CUB's algorithms take many blocks, and a cell's trials many batches.
  all.push_back({"many cells", {.disks = 500'000, .packing_fraction = 0.3, .persistence_time = 3}});
  return all;
}

class Validation {
 public:
  Validation(bool full, EngineOptions machine, const std::function<void(const Check&)>& report)
      : effort_(full ? full_effort : quick_effort), machine_(machine), report_(report) {
    const EngineInfo best =
        plan_engine(make_system(regimes(effort_.bit_disks)[0].parameters), machine).info;
    machine.kind = EngineKind::cuda;
    if (best.kind == EngineKind::cuda) gpu_ = candidate("cuda", machine);
    why_no_gpu_ = best.reason;
  }

  void bits() const {
    std::vector<Candidate> candidates;
    for (const InstructionSet instructions : available_instruction_sets()) {
      // Several threads even on one core, so that the portable engine is not compared with itself.
      const int threads = std::max(2, machine_.threads.value_or(available_cores()));
      candidates.push_back(
          candidate("cpu, " + to_string(instructions),
                    {.kind = EngineKind::cpu, .threads = threads, .instructions = instructions}));
    }
    add_gpu(candidates, "same bits");
    for (const Candidate& tested : candidates) {
      for (const Regime& regime : bit_regimes(effort_.bit_disks)) {
        attempt(tested, "same bits, " + regime.name, [&] {
          return Checks{check_bits(tested, regime,
                                   regime.parameters.disks > effort_.bit_disks ? 3 : bit_sweeps)};
        });
      }
    }
  }

  void free_disks() const {
    std::vector<Candidate> candidates{sequential_, cpu_};
    add_gpu(candidates, "free disks");
    for (const Candidate& tested : candidates) {
      attempt(tested, "free disks", [&] { return check_free_disks(tested, effort_.free_disks); });
    }
  }

  void statistics(const Regime& regime) const {
    const State start = steady_state(regime.parameters);
    const auto observe_engine = [&](const Candidate& tested) {
      return observe(*tested.start(start), effort_.regime_sweeps);
    };
    const std::shared_future<Observations> reference =
        std::async(std::launch::async, observe_engine, sequential_);
    std::vector<Candidate> candidates{cpu_};
    add_gpu(candidates, regime.name);
    if (!gpu_) candidates.push_back(cpu_with_gpu_cells());

    std::vector<std::shared_future<Observations>> found;
    for (const Candidate& tested : candidates) {
      found.emplace_back(std::async(std::launch::deferred, observe_engine, tested)).wait();
    }
    for (std::size_t i = 0; i < candidates.size(); ++i) {
      attempt(candidates[i], regime.name, [&] {
        return compare_with_sequential(candidates[i].name, regime.name, found[i].get(),
                                       reference.get());
      });
    }
  }

  void events() const {
    const Candidate event = candidate("event", {.kind = EngineKind::event});
    for (const double tau : {300.0, 1000.0, 3000.0, 1e4})
      attempt(event, "twins", [&] { return check_twins(event, tau, effort_.twin_trials); });
  }

  const Effort& effort() const { return effort_; }

 private:
  void add_gpu(std::vector<Candidate>& candidates, const std::string& topic) const {
    if (gpu_) return candidates.push_back(*gpu_);
    report_({.engine = "cuda", .name = topic, .remark = why_no_gpu_, .skipped = true});
  }

  /// An engine that throws has failed, and the other checks go on.
  void attempt(const Candidate& tested, const std::string& topic,
               const std::function<Checks()>& make) const {
    Checks checks;
    try {
      checks = make();
    } catch (const std::exception& error) {
      checks = {{.engine = tested.name, .name = topic, .remark = error.what()}};
    }
    for (const Check& check : checks) report_(check);
  }

  Effort effort_;
  EngineOptions machine_;
  const std::function<void(const Check&)>& report_;
  Candidate sequential_ = candidate("sequential", {.kind = EngineKind::sequential});
  Candidate cpu_ = candidate("cpu", {.kind = EngineKind::cpu, .threads = 1});
  std::optional<Candidate> gpu_;
  std::string why_no_gpu_;
};

}  // namespace

void validate(Scope scope, const EngineOptions& machine,
              const std::function<void(const Check&)>& report) {
  const Validation validation(scope.full, machine, report);
  validation.bits();
  if (scope.only_bits) return;
  validation.free_disks();
  for (const Regime& regime : regimes(validation.effort().regime_disks))
    validation.statistics(regime);
  validation.events();
}

}  // namespace activedisks::validation
