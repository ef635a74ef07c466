#include "tests/kernels/cuda/interpreter/timing.hpp"

#include <cmath>
#include <queue>
#include <set>

namespace interpreter {
namespace {

constexpr std::uint32_t schedulers = 4;
constexpr double seconds_between_launches = 2e-6;

// In cycles.
constexpr std::uint32_t near_memory = 30;
constexpr std::uint32_t second_level = 260;
constexpr std::uint32_t global_atomic = 360;
constexpr std::uint32_t slow_arithmetic = 18;
constexpr std::uint32_t reading_operands = 8;
constexpr std::uint32_t each_pass = 2;
constexpr std::uint32_t between_atomics_on_one_word = 2;

std::uint32_t round_up(std::uint32_t value, std::uint32_t unit) {
  return (value + unit - 1) / unit * unit;
}

std::uint64_t last_block_ends(const std::vector<std::uint64_t>& block_cycles, std::size_t places) {
  std::priority_queue free_from{std::greater<>(), std::vector<std::uint64_t>(places, 0)};
  std::uint64_t last = 0;
  for (const std::uint64_t cycles : block_cycles) {
    const std::uint64_t end = free_from.top() + cycles;
    free_from.pop();
    free_from.push(end);
    last = std::max(last, end);
  }
  return last;
}

}  // namespace

/// As in NVIDIA's cuda_occupancy.h, for sm_80 and sm_90.
std::uint32_t Footprint::resident_blocks(const Card& card) const {
  constexpr std::uint32_t reserved_bytes = 1024;
  const std::uint32_t warps = round_up(threads, 32) / 32;
  const std::uint32_t warps_with_registers = schedulers * (16384 / round_up(32 * registers, 256));
  return std::min({32U, 64 / warps, warps_with_registers / warps,
                   card.shared_bytes / round_up(shared_bytes + reserved_bytes, 128)});
}

std::uint32_t WarpClock::latency_of(const Instruction& instruction) {
  static const std::set<std::string> near{"LD",   "LDG",   "LDS", "LDL",  "LDC",
                                          "SHFL", "ATOMS", "S2R", "S2UR", "MATCH"};
  if (instruction.opcode == "ATOMG") return global_atomic;
  if (instruction.opcode == "LDG" && instruction.has("STRONG")) return second_level;
  return near.contains(instruction.opcode) ? near_memory : slow_arithmetic;
}

void WarpClock::issue(const Control& control, std::uint32_t latency, Traffic traffic) {
  for (std::uint32_t signal = 0; control.awaited >> signal != 0; ++signal) {
    if ((control.awaited >> signal & 1) != 0) wait_until(signals_[signal]);
  }
  const auto signal_after = [&](std::uint32_t signal, std::uint32_t cycles) {
    signals_[signal] = std::max(signals_[signal], now_ + cycles);
  };
  if (traffic.misses) latency = std::max(latency, second_level);
  signal_after(control.written, latency + each_pass * traffic.passes);
  signal_after(control.read, reading_operands);
  now_ += std::max(control.stall, 1U);
}

bool issues_at_half_rate(const Instruction& instruction) {
  static const std::set<std::string> opcodes{"IADD3", "LOP3",  "SHF",  "LEA",  "ISETP", "SEL",
                                             "IMNMX", "PLOP3", "PRMT", "IABS", "FSEL",  "FSETP"};
  // The uniform forms have a unit of their own.
  return opcodes.contains(instruction.opcode) &&
         instruction.text.find("U" + instruction.opcode) == std::string::npos;
}

double estimate_seconds(const Work& work, Footprint footprint, const Card& card) {
  const auto seconds = [&](std::uint64_t cycles, double units) {
    return static_cast<double>(cycles) / units / card.cycles_per_second;
  };
  const std::uint32_t places = card.multiprocessors * footprint.resident_blocks(card);
  const double busiest =
      std::max({seconds(std::max(work.instructions, 2 * work.half_rate_instructions),
                        card.multiprocessors * schedulers),
                seconds(work.shared_passes, card.multiprocessors),
                seconds(work.atomics_on_one_word * between_atomics_on_one_word, 1),
                static_cast<double>(work.bytes) / card.bytes_per_second});
  return std::hypot(seconds(last_block_ends(work.block_cycles, places), 1), busiest) +
         seconds_between_launches;
}

}  // namespace interpreter
