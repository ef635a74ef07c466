// Control flow. The lanes of a warp that branch apart run as separate strands, and each is counted,
// until they meet at the rendezvous that the compiler has set for them.

#include "tests/kernels/cuda/interpreter/kernel.hpp"

#include <stdexcept>
#include <utility>

namespace interpreter {
namespace {

using Flow = Kernel::Flow;
using Step = Kernel::Step;

constexpr std::uint32_t instruction_bytes = 16;
constexpr std::uint32_t cycles_to_refetch = 6;
/// Places in bank 0.
constexpr std::size_t block_size_at = 0;
constexpr std::size_t grid_size_at = 0xC;
constexpr std::size_t stack_at = 0x28;

Step decode(const Instruction& instruction) {
  static const std::map<std::string, Flow> flows{{"BRA", Flow::jump},
                                                 {"CALL", Flow::jump},
                                                 {"RET", Flow::return_to_caller},
                                                 {"EXIT", Flow::exit},
                                                 {"BSSY", Flow::set_rendezvous},
                                                 {"BREAK", Flow::leave_rendezvous},
                                                 {"BSYNC", Flow::await_rendezvous},
                                                 {"WARPSYNC", Flow::await_warp},
                                                 {"BAR", Flow::await_block}};
  if (instruction.has("DIV")) return {&instruction, Flow::jump_if_diverged};
  if (instruction.has("CONV")) return {&instruction, Flow::jump_if_converged};
  if (flows.contains(instruction.opcode)) return {&instruction, flows.at(instruction.opcode)};
  for (const char* idle : {"NOP", "YIELD", "NANOSLEEP", "MEMBAR", "DEPBAR"}) {
    if (instruction.opcode == idle) return {&instruction, Flow::next, [](Warp&) {}};
  }
  for (const auto family : {integer_action, logic_action, real_action, transfer_action}) {
    if (Action action = family(instruction)) return {&instruction, Flow::next, std::move(action)};
  }
  return {&instruction, Flow::next, [&instruction](Warp&) {
            throw std::runtime_error("the interpreter does not know " + instruction.text);
          }};
}

class RunningWarp {
 public:
  void start(Block& block, std::uint32_t first_thread, std::uint32_t threads) {
    warp_.block = &block;
    warp_.first_thread = first_thread;
    alive_ = everyone >> (lanes - std::min(lanes, threads - first_thread));
    strands_ = {{0, alive_}};
    clock = {};
  }

  bool finished() const { return alive_ == 0; }

  /// Up to the block's next barrier, or to the end.
  void run(const std::vector<Step>& steps, Work& work) {
    for (std::size_t stalled = 0; !strands_.empty();) {
      Strand& strand = strands_.back();
      const Step& step = steps.at(strand.next);
      warp_.active = strand.lanes & warp_.test(step.instruction->guard);
      warp_.traffic = {};
      if (step.flow == Flow::next && warp_.active != 0) step.action(warp_);
      if (!strand.waiting) charge(step, work);
      if (step.flow == Flow::next) {
        ++strand.next;
      } else if (step.flow < Flow::await_rendezvous) {
        steer(step);
      } else if (meet(step)) {
        stalled = 0;
        if (step.flow == Flow::await_block) return;
      } else if (++stalled > lanes * lanes) {
        throw std::runtime_error("lanes wait for ever at " + step.instruction->text);
      }
    }
  }

  WarpClock clock;

 private:
  struct Strand {
    std::size_t next;
    std::uint32_t lanes;
    bool waiting = false;
  };

  void charge(const Step& step, Work& work) {
    clock.issue(step.instruction->control, warp_.active == 0 ? 0 : step.latency, warp_.traffic);
    ++work.instructions;
    work.half_rate_instructions += step.half_rate ? 1 : 0;
    work.shared_passes += warp_.traffic.passes;
  }

  void steer(const Step& step) {
    const std::vector<Operand>& o = step.instruction->operands;
    const Strand strand = strands_.back();
    strands_.pop_back();
    std::uint32_t taking = warp_.active;
    if (!o.empty() && o[0].kind == Operand::Kind::predicate) taking &= warp_.test(o[0]);
    if (step.flow == (strand.lanes == alive_ ? Flow::jump_if_diverged : Flow::jump_if_converged)) {
      taking = 0;
    }

    if (step.flow == Flow::exit) {
      alive_ &= ~taking;
    } else if (step.flow == Flow::set_rendezvous) {
      rendezvous_.at(o[0].value) = std::exchange(taking, 0);
    } else if (step.flow == Flow::leave_rendezvous) {
      rendezvous_.at(o.back().value) &= ~std::exchange(taking, 0);
    } else {
      jump(taking, warp_.raw(step.flow == Flow::return_to_caller ? o[0] : o.back()));
    }
    if (strand.lanes != taking) strands_.push_back({strand.next + 1, strand.lanes & ~taking});
  }

  void jump(std::uint32_t taking, const Words& addresses) {
    if (taking != 0) clock.wait_until(clock.now() + cycles_to_refetch);
    while (taking != 0) {
      const std::uint32_t address = addresses[std::countr_zero(taking)];
      const auto together =
          taking & lanes_where([&](auto lane) { return addresses[lane] == address; });
      strands_.push_back({address / instruction_bytes, together});
      taking &= ~together;
    }
  }

  /// Joins the strands that wait here. If lanes are still missing, another strand gets its turn.
  bool meet(const Step& step) {
    Strand joined{strands_.back().next, strands_.back().lanes, true};
    strands_.pop_back();
    std::erase_if(strands_, [&](const Strand& other) {
      const bool here = other.waiting && other.next == joined.next;
      joined.lanes |= here ? other.lanes : 0;
      return here;
    });
    const Operand& which = step.instruction->operands[0];
    const std::uint32_t awaited = step.flow == Flow::await_rendezvous ? rendezvous_.at(which.value)
                                  : step.flow == Flow::await_warp
                                      ? warp_.raw(which)[std::countr_zero(joined.lanes)]
                                      : everyone;
    const bool complete = warp_.active == 0 || (awaited & alive_ & ~joined.lanes) == 0;
    if (complete) strands_.push_back({joined.next + 1, joined.lanes});
    if (!complete) strands_.insert(strands_.begin(), joined);
    return complete;
  }

  Warp warp_;
  std::uint32_t alive_ = 0;
  /// The last is running.
  std::vector<Strand> strands_;
  std::array<std::uint32_t, 16> rendezvous_{};
};

}  // namespace

Kernel::Kernel(const Listing& listing) : listing_(listing) {
  for (const Instruction& instruction : listing.code) steps_.push_back(decode(instruction));
}

std::vector<std::uint8_t> Kernel::bind(std::uint32_t blocks, std::uint32_t threads,
                                       void** arguments) const {
  std::vector<std::uint8_t> constants(arguments_at + 512);
  const auto put = [&](std::size_t at, const void* value, std::size_t bytes) {
    std::memcpy(&constants.at(at + bytes) - bytes, value, bytes);
  };
  put(block_size_at, std::array{threads, 1U, 1U}.data(), 12);
  put(grid_size_at, std::array{blocks, 1U, 1U}.data(), 12);
  put(stack_at, &Warp::local_bytes, 4);
  for (const Parameter& parameter : listing_.parameters) {
    put(arguments_at + parameter.offset, *arguments++, parameter.size);
  }
  return constants;
}

Work Kernel::run(std::uint32_t blocks, Footprint footprint,
                 const std::vector<std::uint8_t>& constants) const {
  const std::uint32_t threads = footprint.threads;
  Work work;
  Block block{.constants = {constants, {}, listing_.constants}};
  std::vector<RunningWarp> warps((threads + lanes - 1) / lanes);
  for (; block.number < blocks; ++block.number) {
    block.shared.assign(footprint.shared_bytes, 0xA5);
    for (std::size_t k = 0; k < warps.size(); ++k) warps[k].start(block, k * lanes, threads);
    const std::uint64_t earlier = work.instructions;
    std::uint64_t last_barrier = 0;
    while (!std::ranges::all_of(warps, &RunningWarp::finished)) {
      for (RunningWarp& warp : warps) warp.clock.wait_until(last_barrier);
      for (RunningWarp& warp : warps) {
        warp.run(steps_, work);
        last_barrier = std::max(last_barrier, warp.clock.now());
      }
    }
    work.fewest_in_a_block = std::min(work.fewest_in_a_block, work.instructions - earlier);
    work.block_cycles.push_back(last_barrier);
    work.bytes += (block.read.size() + block.written.size()) * sector_bytes;
    block.read.clear();
    block.written.clear();
  }
  for (const auto& [address, count] : block.global_atomics)
    work.atomics_on_one_word = std::max(work.atomics_on_one_word, count);
  return work;
}

}  // namespace interpreter
