#pragma once

// Every random number is Philox4x32-10 of where it is used, so there is no generator to store and
// no order in which numbers must be drawn.

#include <cstdint>

#include "model/host_device.hpp"

// Without these, Random123 pulls in vector intrinsics that Philox does not need.
#define R123_USE_SSE 0
#define R123_USE_AES_NI 0
#ifdef __CUDACC__
#define R123_CUDA_DEVICE __host__ __device__
#define R123_USE_PHILOX_64BIT 0
#endif
#ifdef __CUDA_ARCH__
// Through 64 bits, nvcc 13 spends a second instruction on each product.
#define R123_USE_64BIT 0
#define R123_USE_MULHILO32_MULHI_INTRIN 1
#define R123_MULHILO32_MULHI_INTRIN __umulhi
#endif
#include <Random123/philox.h>

namespace activedisks {

/// The one list of random streams. Renumbering any of them changes every trajectory.
enum class Stream : std::uint32_t {
  trials = 0,
  trial_counts = 1,
  colour_order = 2,
  grid_shift = 3,
  sequential_trials = 4,
  initial_steps = 5,
  initial_rows = 6,
  initial_positions = 7,
  initial_species = 8,
  compression = 9,
  initial_room = 10,
  events = 11,
};

/// Philox's input and its output.
struct Words {
  std::uint32_t a, b, c, d;

  constexpr std::uint64_t low() const { return std::uint64_t{b} << 32 | a; }
  constexpr std::uint64_t high() const { return std::uint64_t{d} << 32 | c; }
};

ACTIVEDISKS_SHARED Words philox(Words counter, std::uint64_t key) {
  const philox4x32_ctr_t words =
      philox4x32_R(10, {{counter.a, counter.b, counter.c, counter.d}},
                   {{static_cast<std::uint32_t>(key), static_cast<std::uint32_t>(key >> 32)}});
  return {words.v[0], words.v[1], words.v[2], words.v[3]};
}

/// The random numbers of one sweep.
struct Dice {
  std::uint64_t key;
  std::uint64_t sweep;

  /// `block` has 24 bits, which is over ten times what the largest cell needs.
  ACTIVEDISKS_SHARED Words counter(Stream stream, std::uint32_t cell, std::uint32_t block) const {
    return {static_cast<std::uint32_t>(stream) << 24 | block, cell,
            static_cast<std::uint32_t>(sweep), static_cast<std::uint32_t>(sweep >> 32)};
  }

  ACTIVEDISKS_SHARED Words roll(Stream stream, std::uint32_t cell = 0,
                                std::uint32_t block = 0) const {
    return philox(counter(stream, cell, block), key);
  }
};

/// A random word as an integer in [0, n).
ACTIVEDISKS_SHARED std::uint32_t below(std::uint32_t word, std::uint32_t n) {
  return static_cast<std::uint32_t>(std::uint64_t{word} * n >> 32);
}

/// Random bits as a number in [0, 1).
constexpr double unit_interval(std::uint64_t bits) {
  return static_cast<double>(bits >> 11) * 0x1p-53;
}

}  // namespace activedisks
