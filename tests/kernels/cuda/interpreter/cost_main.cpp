// The accounts of one state or of one ensemble, as JSON.
//
//   gpu_cost LISTINGS run START COLUMNS ROWS SWEEPS W [TILE]
//   gpu_cost LISTINGS ensemble POINTS DISKS SWEEPS
//
// START is a run folder, whose disks are repeated in so many COLUMNS and ROWS. W is a number,
// or gpu or cpu for the default of that engine. TILE is in KiB.

#include <fmt/format.h>

#include "engines/engines.hpp"
#include "tests/kernels/cuda/emulator/runtime.hpp"
#include "tests/kernels/cuda/interpreter/costs.hpp"
#include "tests/kernels/cuda/interpreter/launches.hpp"
#include "tests/kernels/cuda/interpreter/stand_ins.hpp"
#include "validation/benchmark.hpp"

namespace interpreter {

Json take_kernels() {
  const std::scoped_lock lock(emulator::runtime_mutex);
  Json accounts;
  for (const auto& [name, account] : take_accounts()) {
    const Footprint& footprint = account.footprint;
    accounts[name] = {{"launches", account.launches},
                      {"blocks", account.blocks},
                      {"resting_blocks", account.resting_blocks},
                      {"fewest_warps", account.fewest_warps},
                      {"shared_bytes", footprint.shared_bytes},
                      {"resident_blocks", footprint.resident_blocks(cards[0])},
                      {"instructions", account.instructions},
                      {"fewest_in_a_block", account.fewest_in_a_block},
                      {"bytes", account.bytes}};
    for (std::size_t k = 0; k < cards.size(); ++k) {
      accounts[name][cards[k].name] = account.seconds[k];
      accounts[name][cards[k].name + std::string("_longest_block")] = account.least_seconds[k];
    }
  }
  return accounts;
}

HostAccount::HostAccount()
    : seconds_(host_seconds()), calls_(emulator::machine.calls), trials_(rehearsed_trials()) {
  take_kernels();
}

Json HostAccount::report() const {
  return {{"trials", rehearsed_trials() - trials_},
          {"host_seconds", host_seconds() - seconds_},
          {"runtime_calls", emulator::machine.calls - calls_},
          {"kernels", take_kernels()}};
}

namespace {

Json count_tiled_run(const std::vector<std::string>& words) {
  using namespace activedisks;
  const State state = validation::tiled(load_state(words.at(0)),
                                        {std::stoll(words.at(1)), std::stoll(words.at(2))});
  const std::string& cell = words.at(4);
  EngineOptions engine{.kind = EngineKind::cuda};
  engine.cell_width = cell == "gpu"   ? default_cell_width(state.system, EngineKind::cuda)
                      : cell == "cpu" ? default_cell_width(state.system, EngineKind::cpu)
                                      : std::stod(cell);
  if (words.size() > 5) engine.tuning.tile = std::stoi(words[5]);
  return count_run(state, engine, std::stoull(words.at(3)));
}

}  // namespace
}  // namespace interpreter

int main(int count, char** all) try {
  if (count < 6) throw std::invalid_argument("run this through validation/benchmarks/gpu_cost.py");
  interpreter::load_listings(all[1]);
  const std::vector<std::string> words(all + 3, all + count);
  const nlohmann::json accounts =
      all[2] == std::string("run")
          ? interpreter::count_tiled_run(words)
          : interpreter::count_ensemble(std::stoull(words[0]), std::stoull(words[1]),
                                        std::stoull(words[2]));
  fmt::print("{}\n", accounts.dump());
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
