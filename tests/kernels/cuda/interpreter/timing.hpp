#pragma once

// An estimate of how long machine code takes. No GPU has been timed against it: the latencies are
// round numbers for an A100, and an H100 is taken to differ only in its size and its clock.

#include <array>
#include <cstdint>
#include <vector>

#include "tests/kernels/cuda/interpreter/listing.hpp"

namespace interpreter {

struct Card {
  const char* name;
  std::uint32_t multiprocessors;
  double cycles_per_second;
  /// Of one multiprocessor.
  std::uint32_t shared_bytes;
  /// Between the multiprocessors and the second-level cache.
  double bytes_per_second;
};
inline constexpr std::array cards{Card{"a100", 108, 1.41e9, 164 << 10, 3e12},
                                  Card{"h100", 132, 1.755e9, 228 << 10, 4.5e12}};

/// What a block takes of a multiprocessor.
struct Footprint {
  std::uint32_t threads;
  std::uint32_t registers;
  std::uint32_t shared_bytes;

  std::uint32_t resident_blocks(const Card& card) const;
};

/// What one instruction asked of the memory.
struct Traffic {
  /// Through shared memory, each of whose 32 banks serves one word in a pass.
  std::uint32_t passes = 0;
  /// Whether it read global memory that its block had not read before.
  bool misses = false;
};

/// The cycles that a warp would take with the device to itself. The compiler writes into each
/// instruction how long to stall after it, and which earlier results to wait for.
class WarpClock {
 public:
  /// The cycles until an instruction's result is there, if it hits the first-level cache.
  static std::uint32_t latency_of(const Instruction& instruction);

  void issue(const Control& control, std::uint32_t latency, Traffic traffic);
  void wait_until(std::uint64_t cycle) { now_ = std::max(now_, cycle); }
  std::uint64_t now() const { return now_; }

 private:
  std::uint64_t now_ = 0;
  /// When each of the signals comes.
  std::array<std::uint64_t, 8> signals_{};
};

/// Whether it goes through the integer unit, which takes two cycles over a warp.
bool issues_at_half_rate(const Instruction& instruction);

/// What a launch did.
struct Work {
  /// For each block in order: the cycles that it would take alone.
  std::vector<std::uint64_t> block_cycles;
  /// Issued to a warp, however few of its lanes take part.
  std::uint64_t instructions = 0;
  std::uint64_t half_rate_instructions = 0;
  std::uint64_t fewest_in_a_block = UINT64_MAX;
  std::uint64_t shared_passes = 0;
  /// In whole sectors: those that each block reads, and those that it writes. This is the traffic
  /// with the second-level cache, if no block finds another's data in the first level.
  std::uint64_t bytes = 0;
  std::uint64_t atomics_on_one_word = 0;
};

/// √(L² + B²) + 2 µs. L is the time if no block delayed another, but each had to wait for a place
/// on a multiprocessor. B is the time that the busiest unit needs for all the work.
double estimate_seconds(const Work& work, Footprint footprint, const Card& card);

}  // namespace interpreter
