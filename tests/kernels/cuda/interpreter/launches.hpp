#pragma once

// With the emulator's runtime, this takes the place of CUDA's under the very objects that nvcc made
// for the product. Their launches, and CUB's, come here and are interpreted.

#include <functional>
#include <limits>

#include "tests/kernels/cuda/interpreter/kernel.hpp"

namespace interpreter {

struct Account {
  std::uint64_t launches = 0;
  std::uint64_t blocks = 0;
  std::uint64_t fewest_warps = std::numeric_limits<std::uint64_t>::max();
  /// Of the last launch.
  Footprint footprint{};

  // These are sums over the launches that were executed.
  std::uint64_t instructions = 0;
  std::uint64_t bytes = 0;
  /// An estimate, by card.
  std::array<double, cards.size()> seconds{};

  void add(const Work& work);
};

void load_listings(const std::string& file);

/// By mangled name, since this was last called.
std::map<std::string, Account> take_accounts();

}  // namespace interpreter
