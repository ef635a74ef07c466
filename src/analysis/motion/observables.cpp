#include "analysis/motion/observables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "activedisks/errors.hpp"

namespace activedisks {
namespace {

/// J0 to within 2e-8, as cubics that match its value and slope at each knot.
class BesselTable {
 public:
  BesselTable() {
    for (int knot = 0; knot < reach * knots_per_unit; ++knot) {
      const double left = knot * width;
      const double rise = ::j0(left + width) - ::j0(left);
      const double slope = -::j1(left) * width;
      const double next_slope = -::j1(left + width) * width;
      cubics_.push_back(
          {::j0(left), slope, 3 * rise - 2 * slope - next_slope, slope + next_slope - 2 * rise});
    }
  }

  /// For x ≥ 0.
  double operator()(double x) const {
    if (!(x < reach)) return ::j0(x);
    const auto knot = static_cast<int>(x * knots_per_unit);
    const double u = x * knots_per_unit - knot;
    const Cubic& cubic = cubics_[knot];
    return cubic.c0 + u * (cubic.c1 + u * (cubic.c2 + u * cubic.c3));
  }

 private:
  struct Cubic {
    double c0, c1, c2, c3;
  };
  static constexpr int reach = 256;
  static constexpr int knots_per_unit = 16;
  static constexpr double width = 1.0 / knots_per_unit;

  std::vector<Cubic> cubics_;
};

// A double's exponent and the first three bits of its mantissa number eight bins an octave.
constexpr int bits_within_bin = 52 - 3;
constexpr std::int64_t bin_offset = (std::bit_cast<std::int64_t>(0x1p-12) >> bits_within_bin) - 1;

std::size_t displacement_bin(double x) {
  const auto bin = (std::bit_cast<std::int64_t>(std::abs(x)) >> bits_within_bin) - bin_offset;
  return std::clamp<std::int64_t>(bin, 0, Observables::bins - 1);
}

}  // namespace

Observables::Observables(const MotionOptions& options)
    : van_hove_(options.van_hove), remove_drift_(options.remove_drift) {
  if (!options.scattering) return;
  wave_numbers_ = options.wave_numbers;
  if (wave_numbers_.empty()) throw InputError("F_s(q, t) needs at least one wave number");
  for (const double q : wave_numbers_) {
    if (!(q > 0) || std::isinf(q)) {
      throw InputError(fmt::format("a wave number must be finite and above 0, not {}", q));
    }
  }
}

double Observables::lower_edge(std::size_t bin) {
  if (bin == 0) return 0;
  return std::bit_cast<double>((static_cast<std::int64_t>(bin) + bin_offset) << bits_within_bin);
}

void Observables::write(std::uint64_t disks, DisplacementSums sums, Vec2 drift,
                        std::span<double> row) const {
  row[count] = static_cast<double>(disks);
  row[centred_square] =
      std::max(0.0, sums.squares - 2 * dot(drift, sums.total) + row[count] * dot(drift, drift));
  row[square] = remove_drift_ ? row[centred_square] : sums.squares;
  row[fourth_power] = sums.fourth_powers;
}

void Observables::write_rest(std::span<const Vec2> from, std::span<const Vec2> to, Vec2 drift,
                             std::span<double> row) const {
  const auto moved = [&, removed = remove_drift_ ? drift : Vec2{}](std::size_t i) {
    return to[i] - from[i] - removed;
  };
  for (std::size_t wave = 0; wave < wave_numbers_.size(); ++wave) {
    static const BesselTable bessel;
    double sum = 0;
    for (std::size_t i = 0; i < from.size(); ++i)
      sum += bessel(wave_numbers_[wave] * std::sqrt(dot(moved(i), moved(i))));
    row[scattering(wave)] = sum;
  }

  if (!van_hove_) return;
  const std::span<double> shares = row.subspan(histogram(0));
  std::ranges::fill(shares, 0);
  // The drift cannot be taken out of a sum of fourth powers afterwards.
  row[fourth_power] = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    row[fourth_power] += DisplacementSums::of(moved(i)).fourth_powers;
    shares[displacement_bin(moved(i).x)] += 0.5;
    shares[displacement_bin(moved(i).y)] += 0.5;
  }
}

}  // namespace activedisks
