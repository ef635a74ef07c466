#pragma once

// The event engine's random numbers. Their laws come from tables of quantiles, which is quick, and
// needs no function whose last bit differs between machines.

#include <array>
#include <cstdint>

#include "kernels/cpu/kernels.hpp"

namespace activedisks::event {

/// A law cut into equally likely parts, each of which stands for its mean.
template <int bits>
struct Quantiles {
  static constexpr std::uint32_t parts = 1 << bits;

  /// From the highest bits of a word.
  float operator()(std::uint32_t word) const { return means[word >> (32 - bits)]; }

  std::array<float, parts> means;
};

/// They are small, to leave the fastest cache to the disks.
using Waits = Quantiles<8>;
using Normals = Quantiles<10>;

/// With mean 1.
const Waits& exponential_quantiles();
/// With mean 0 and variance 1.
const Normals& normal_quantiles();

/// One long sequence of draws, made in batches by the CPU's vector code. An engine takes them in an
/// order that only its own history knows, so it must store how far it has come.
class DrawStream {
 public:
  DrawStream(const cpu::Kernels& kernels, std::uint64_t key, std::uint64_t place)
      : kernels_(kernels), key_(key) {
    go_to(place);
  }

  std::uint64_t place() const { return batch_ * cpu::RawDraws::count + next_; }
  void go_to(std::uint64_t place) {
    batch_ = place / cpu::RawDraws::count;
    next_ = place % cpu::RawDraws::count;
    // A batch takes the place of a sweep, in a cell that no board has.
    kernels_.draw_raw({key_, batch_}, UINT32_MAX, raw_);
  }

  Draw draw() {
    if (next_ == cpu::RawDraws::count) [[unlikely]]
      go_to(place());
    const std::size_t k = next_++;
    return {raw_.choices[k], raw_.noises[k]};
  }

 private:
  const cpu::Kernels& kernels_;
  std::uint64_t key_;
  std::uint64_t batch_ = 0;
  std::size_t next_ = 0;
  cpu::RawDraws raw_{};
};

}  // namespace activedisks::event
