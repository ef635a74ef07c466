#pragma once

#include "tests/kernels/cuda/interpreter/warp.hpp"

namespace interpreter {

struct Cost {
  std::uint64_t blocks = 0;
  /// Issued to a warp, however few of its lanes take part.
  std::uint64_t instructions = 0;
  /// In whole sectors: those that each block reads, and those that it writes. This is the traffic
  /// with the second-level cache, if no block finds another's data in the first level.
  std::uint64_t bytes = 0;
};

/// Executes a kernel's machine code, block after block, and counts what that takes.
class Kernel {
 public:
  /// `listing` must outlive it.
  explicit Kernel(const Listing& listing);

  /// The launch's constants, from the addresses of its arguments.
  std::vector<std::uint8_t> bind(std::uint32_t blocks, std::uint32_t threads,
                                 void** arguments) const;
  /// Throws std::runtime_error on reaching an instruction that it does not know.
  void run(std::uint32_t blocks, std::uint32_t threads, const std::vector<std::uint8_t>& constants,
           Cost& cost) const;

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
  };

 private:
  const Listing& listing_;
  std::vector<Step> steps_;
};

}  // namespace interpreter
