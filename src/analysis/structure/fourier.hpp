#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace activedisks::structure {

/// One point of eight complex lines.
struct alignas(64) EightPoints {
  std::array<float, 8> real;
  std::array<float, 8> imaginary;
};

/// The discrete Fourier transform of eight lines at once, one in each lane of a vector. KISS FFT,
/// which takes one line at a time, is several times slower.
class Fourier {
 public:
  /// `points` is a power of two, 2 at least.
  explicit Fourier(std::size_t points);

  /// In place. The waves come out in the order that `place_of` gives.
  void operator()(std::span<EightPoints> lines) const;
  /// Of the wave that repeats `k` times, which may be negative.
  std::size_t place_of(int k) const {
    return places_[static_cast<std::size_t>(k) & (places_.size() - 1)];
  }

 private:
  std::vector<std::complex<float>> twiddles_;
  std::vector<std::uint32_t> places_;
};

}  // namespace activedisks::structure
