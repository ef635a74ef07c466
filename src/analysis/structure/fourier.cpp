#include "analysis/structure/fourier.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "analysis/structure/fourier.cpp"
#include "analysis/structure/each_target.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::structure::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, 8> floats;

/// As many of a point's eight lines as a vector holds.
struct Complex {
  HWY_INLINE Complex(const EightPoints& points, std::size_t line)
      : real(hn::Load(floats, &points.real[line])),
        imaginary(hn::Load(floats, &points.imaginary[line])) {}

  HWY_INLINE void store_to(EightPoints& points, std::size_t line) const {
    hn::Store(real, floats, &points.real[line]);
    hn::Store(imaginary, floats, &points.imaginary[line]);
  }

  hn::Vec<decltype(floats)> real;
  hn::Vec<decltype(floats)> imaginary;
};

HWY_INLINE void butterfly(Complex& a, Complex& b, std::complex<float> twiddle) {
  const auto real = a.real - b.real;
  const auto imaginary = a.imaginary - b.imaginary;
  const auto cos = hn::Set(floats, twiddle.real());
  const auto sin = hn::Set(floats, twiddle.imag());
  a.real += b.real;
  a.imaginary += b.imaginary;
  b.real = real * cos - imaginary * sin;
  b.imaginary = real * sin + imaginary * cos;
}

/// Decimation in frequency, two stages to a pass over the memory.
HWY_INLINE void decimate_from(std::size_t line, EightPoints* lines, std::size_t points,
                              const std::complex<float>* twiddles) {
  std::size_t length = points;
  for (std::size_t step = 1; length >= 4; length /= 4, step *= 4) {
    const std::size_t quarter = length / 4;
    for (EightPoints* block = lines; block != lines + points; block += length) {
      for (std::size_t k = 0; k < quarter; ++k) {
        Complex a(block[k], line);
        Complex b(block[k + quarter], line);
        Complex c(block[k + 2 * quarter], line);
        Complex d(block[k + 3 * quarter], line);
        const std::complex<float> first = twiddles[k * step];
        const std::complex<float> second = twiddles[2 * k * step];
        butterfly(a, c, first);
        butterfly(b, d, {first.imag(), -first.real()});
        butterfly(a, b, second);
        butterfly(c, d, second);
        a.store_to(block[k], line);
        b.store_to(block[k + quarter], line);
        c.store_to(block[k + 2 * quarter], line);
        d.store_to(block[k + 3 * quarter], line);
      }
    }
  }
  for (std::size_t k = 0; length == 2 && k < points; k += 2) {
    Complex a(lines[k], line);
    Complex b(lines[k + 1], line);
    butterfly(a, b, 1);
    a.store_to(lines[k], line);
    b.store_to(lines[k + 1], line);
  }
}

void decimate(EightPoints* lines, std::size_t points, const std::complex<float>* twiddles) {
  for (std::size_t line = 0; line < 8; line += hn::Lanes(floats))
    decimate_from(line, lines, points, twiddles);
}

}  // namespace
}  // namespace activedisks::structure::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace activedisks::structure {

HWY_EXPORT(decimate);

Fourier::Fourier(std::size_t points) : twiddles_(points / 2), places_(points) {
  for (std::size_t k = 0; k < twiddles_.size(); ++k) {
    twiddles_[k] = std::polar(
        1.0, -2 * std::numbers::pi * static_cast<double>(k) / static_cast<double>(points));
  }
  // Each is k with its bits reversed.
  for (std::size_t k = 1; k < points; ++k) places_[k] = places_[k / 2] / 2 + k % 2 * (points / 2);
}

void Fourier::operator()(std::span<EightPoints> lines) const {
  HWY_DYNAMIC_DISPATCH(decimate)(lines.data(), lines.size(), twiddles_.data());
}

}  // namespace activedisks::structure
#endif
