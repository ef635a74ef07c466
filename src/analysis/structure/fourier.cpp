#include "analysis/structure/fourier.hpp"

#include <numbers>

#include "analysis/structure/vectors.hpp"

namespace activedisks::structure {
namespace {

struct EightComplex {
  explicit EightComplex(const EightPoints& points)
      : real(eight_from(points.real.data())), imaginary(eight_from(points.imaginary.data())) {}

  void store_to(EightPoints& points) const {
    store_eight(real, points.real.data());
    store_eight(imaginary, points.imaginary.data());
  }

  EightFloats real;
  EightFloats imaginary;
};

void butterfly(EightComplex& a, EightComplex& b, std::complex<float> twiddle) {
  const EightFloats real = a.real - b.real;
  const EightFloats imaginary = a.imaginary - b.imaginary;
  a.real += b.real;
  a.imaginary += b.imaginary;
  b.real = real * twiddle.real() - imaginary * twiddle.imag();
  b.imaginary = real * twiddle.imag() + imaginary * twiddle.real();
}

/// Decimation in frequency, two stages to a pass over the memory.
ACTIVEDISKS_WIDE void decimate(EightPoints* lines, std::size_t points,
                               const std::complex<float>* twiddles) {
  std::size_t length = points;
  for (std::size_t step = 1; length >= 4; length /= 4, step *= 4) {
    const std::size_t quarter = length / 4;
    for (EightPoints* block = lines; block != lines + points; block += length) {
      for (std::size_t k = 0; k < quarter; ++k) {
        EightComplex a(block[k]);
        EightComplex b(block[k + quarter]);
        EightComplex c(block[k + 2 * quarter]);
        EightComplex d(block[k + 3 * quarter]);
        const std::complex<float> first = twiddles[k * step];
        const std::complex<float> second = twiddles[2 * k * step];
        butterfly(a, c, first);
        butterfly(b, d, {first.imag(), -first.real()});
        butterfly(a, b, second);
        butterfly(c, d, second);
        a.store_to(block[k]);
        b.store_to(block[k + quarter]);
        c.store_to(block[k + 2 * quarter]);
        d.store_to(block[k + 3 * quarter]);
      }
    }
  }
  for (std::size_t k = 0; length == 2 && k < points; k += 2) {
    EightComplex a(lines[k]);
    EightComplex b(lines[k + 1]);
    butterfly(a, b, 1);
    a.store_to(lines[k]);
    b.store_to(lines[k + 1]);
  }
}

}  // namespace

Fourier::Fourier(std::size_t points) : twiddles_(points / 2), places_(points) {
  for (std::size_t k = 0; k < twiddles_.size(); ++k) {
    twiddles_[k] = std::polar(
        1.0, -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(points));
  }
  // Each is k with its bits reversed.
  for (std::size_t k = 1; k < points; ++k) places_[k] = places_[k / 2] / 2 + k % 2 * (points / 2);
}

void Fourier::operator()(std::span<EightPoints> lines) const {
  decimate(lines.data(), lines.size(), twiddles_.data());
}

}  // namespace activedisks::structure
