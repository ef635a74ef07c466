#include "analysis/transient.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

double mean_inverse(Period period) {
  return std::log(period.end / period.begin) / (period.end - period.begin);
}

}  // namespace

bool Transient::exceeds(double share, double errors) const {
  return std::abs(bias.value) > std::max(share, errors * bias.error);
}

double Transient::allowance() const {
  return std::sqrt(std::max(0.0, bias.value * bias.value - bias.error * bias.error));
}

Transient fit_transient(std::span<const double> means, Period sampled, Period averaged) {
  const double mean = mean_of(means);
  if (mean == 0) return {};
  const auto count = static_cast<double>(means.size());
  const double length = (sampled.end - sampled.begin) / count;

  std::vector<double> shape;
  std::vector<double> residuals;
  for (const double value : means) {
    const double begin = sampled.begin + length * static_cast<double>(shape.size());
    shape.push_back(mean_inverse({begin, begin + length}) - mean_inverse(sampled));
    residuals.push_back(value / mean - 1);
  }
  const double leverage = std::inner_product(shape.begin(), shape.end(), shape.begin(), 0.0);
  const double amplitude =
      std::inner_product(shape.begin(), shape.end(), residuals.begin(), 0.0) / leverage;
  for (std::size_t i = 0; i < shape.size(); ++i) residuals[i] -= amplitude * shape[i];

  const double noise = correlated_error(residuals);
  const double weight = mean_inverse(averaged);
  return {{amplitude * weight, noise * std::sqrt(count / leverage) * weight}, noise};
}

}  // namespace activedisks
