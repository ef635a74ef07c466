#pragma once

#include <vector>

#include "analysis/motion/measurement.hpp"

namespace activedisks {

/// F_s(q) = ⟨J₀(q |Δr|)⟩, the mean of exp(i q·Δr) over the directions of q. Each wave number has
/// one of the measurement's own columns in a LagAverages.
class Scattering {
 public:
  /// Throws InputError for a bad wave number.
  explicit Scattering(std::vector<double> wave_numbers);

  const std::vector<double>& wave_numbers() const { return wave_numbers_; }
  void add(const FramePair& pair, LagAverages& averages) const;

  /// The columns q, lag, f_s and error.
  Table table(const LagAverages& averages) const;
  /// The lag at which F_s falls to 0.2, at one of the wave numbers.
  static Derived relaxation_time(const LagAverages& averages, std::size_t wave);

 private:
  std::vector<double> wave_numbers_;
};

}  // namespace activedisks
