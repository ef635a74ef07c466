#include "engines/event/chance.hpp"

#include <cmath>
#include <numbers>

namespace activedisks::event {
namespace {

/// Rounding so coarsely hides the last bits of the functions that made the number.
float coarsely(double number) { return static_cast<float>(std::round(number * 0x1p18) * 0x1p-18); }

/// The x that a normal number exceeds with this chance.
double normal_quantile(double chance) {
  double low = -40;
  double high = 40;
  for (int halving = 0; halving < 60; ++halving) {
    const double x = (low + high) / 2;
    (std::erfc(x / std::numbers::sqrt2) / 2 > chance ? low : high) = x;
  }
  return low;
}

}  // namespace

const Waits& exponential_quantiles() {
  static const Waits table = [] {
    // The integral of x exp(−x) over the x that are exceeded with less than this chance.
    const auto tail = [](double chance) {
      return chance > 0 ? chance * (1 - std::log(chance)) : 0;
    };
    constexpr double parts = Waits::parts;
    Waits made{};
    for (std::uint32_t k = 0; k < Waits::parts; ++k)
      made.means[k] = coarsely(parts * (tail((k + 1) / parts) - tail(k / parts)));
    return made;
  }();
  return table;
}

const Normals& normal_quantiles() {
  static const Normals table = [] {
    // The means are the differences of the density, up to a factor that the variance then sets.
    const auto density = [](std::uint32_t part) {
      return std::exp(-std::pow(normal_quantile(1.0 * part / Normals::parts), 2) / 2);
    };
    constexpr std::uint32_t half = Normals::parts / 2;
    std::array<double, half> means{};
    double squares = 0;
    for (std::uint32_t k = 0; k < half; ++k) {
      means[k] = density(k + 1) - density(k);
      squares += means[k] * means[k];
    }
    Normals made{};
    for (std::uint32_t k = 0; k < half; ++k) {
      made.means[k] = coarsely(means[k] / std::sqrt(squares / half));
      made.means[half + k] = -made.means[k];
    }
    return made;
  }();
  return table;
}

}  // namespace activedisks::event
