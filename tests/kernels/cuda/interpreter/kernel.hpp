#pragma once

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {

/// Among a launch's constants.
inline constexpr std::size_t arguments_at = 0x160;

/// Executes a kernel's machine code, block after block, and counts what that takes.
class Kernel {
 public:
  /// `listing` must outlive it.
  explicit Kernel(const Listing& listing);

  /// The launch's constants, from the addresses of its arguments.
  std::vector<std::uint8_t> bind(std::uint32_t blocks, std::uint32_t threads,
                                 void** arguments) const;
  /// Throws std::runtime_error on reaching an instruction that it does not know.
  Work run(std::uint32_t blocks, Footprint footprint,
           const std::vector<std::uint8_t>& constants) const;
  /// With so much shared memory beyond what the kernel declares.
  Footprint footprint(std::uint32_t threads, std::uint32_t shared_bytes) const {
    return {threads, listing_.registers, listing_.shared_bytes + shared_bytes};
  }

  enum class Flow : std::uint8_t {
    next,
    jump,
    jump_if_diverged,
    jump_if_converged,
    return_to_caller,
    exit,
    set_rendezvous,
    leave_rendezvous,
    await_rendezvous,
    await_warp,
    await_block
  };
  struct Step {
    const Instruction* instruction;
    Flow flow;
    Action action;
    std::uint32_t latency = WarpClock::latency_of(*instruction);
    bool half_rate = issues_at_half_rate(*instruction);
  };

 private:
  const Listing& listing_;
  std::vector<Step> steps_;
};

}  // namespace interpreter
