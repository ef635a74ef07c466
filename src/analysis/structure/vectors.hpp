#pragma once

// The compiler's own vectors, for the measurements' hot loops. Every lane is rounded as a plain
// number would be, so no result depends on the instruction set.

#include <cstdint>
#include <cstring>

/// Compiles a function for AVX2 too, and chooses when the program starts. GCC lets no exception
/// out of such a function.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define ACTIVEDISKS_WIDE [[gnu::target_clones("avx2", "default"), gnu::flatten]]
#else
#define ACTIVEDISKS_WIDE [[gnu::flatten]]
#endif

namespace activedisks::structure {

// Their alignment differs from one instruction set to another, so arrays hold plain numbers.
using FourDoubles [[gnu::vector_size(32)]] = double;
using FourWords [[gnu::vector_size(32)]] = std::int64_t;
using FourInts [[gnu::vector_size(16)]] = std::int32_t;
using EightFloats [[gnu::vector_size(32)]] = float;

[[gnu::always_inline]] inline FourDoubles four_from(const double* numbers) {
  FourDoubles vector;
  std::memcpy(&vector, numbers, sizeof vector);
  return vector;
}

[[gnu::always_inline]] inline EightFloats eight_from(const float* numbers) {
  EightFloats vector;
  std::memcpy(&vector, numbers, sizeof vector);
  return vector;
}

[[gnu::always_inline]] inline void store_eight(EightFloats vector, float* numbers) {
  std::memcpy(numbers, &vector, sizeof vector);
}

[[gnu::always_inline]] inline FourDoubles lesser(FourDoubles a, FourDoubles b) {
  return a < b ? a : b;
}
[[gnu::always_inline]] inline FourDoubles greater(FourDoubles a, FourDoubles b) {
  return a > b ? a : b;
}

[[gnu::always_inline]] inline bool any_below(FourDoubles a, FourDoubles b) {
  const FourWords below = a < b;
  const FourWords halves = below | FourWords{below[2], below[3], below[0], below[1]};
  return (halves[0] | halves[1]) != 0;
}

}  // namespace activedisks::structure
