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
  /// Those of them that had nothing to do, by a stand-in's count.
  std::uint64_t resting_blocks = 0;
  std::uint64_t fewest_warps = std::numeric_limits<std::uint64_t>::max();
  /// Of the last launch.
  Footprint footprint{};

  // These are sums over the launches that were executed.
  std::uint64_t instructions = 0;
  std::uint64_t bytes = 0;
  /// An estimate, by card.
  std::array<double, cards.size()> seconds{};
  /// The same, if each launch had only its longest block.
  std::array<double, cards.size()> least_seconds{};
  std::uint64_t fewest_in_a_block = std::numeric_limits<std::uint64_t>::max();

  void add(const Work& work);
};

void load_listings(const std::string& file);

/// Gets a launch's arguments, and returns how many of its blocks would have had work.
using StandIn = std::function<std::uint32_t(const std::uint8_t* arguments)>;
/// For the kernels whose names hold `part`, while the device skips its work.
void stand_in(const std::string& part, const StandIn& action);

/// What is allocated on the device.
std::uint64_t device_bytes();

/// By mangled name, since this was last called.
std::map<std::string, Account> take_accounts();

}  // namespace interpreter
