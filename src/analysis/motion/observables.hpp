#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "activedisks/motion.hpp"

namespace activedisks {

/// The functions of a displacement that are averaged, and the column that each has in a row of
/// sums.
class Observables {
 public:
  static constexpr std::size_t count = 0;
  static constexpr std::size_t square = 1;
  static constexpr std::size_t fourth_power = 2;
  /// The square of the displacement from the centre of mass.
  static constexpr std::size_t centred_square = 3;
  /// Of |Δx|: one from zero, then eight an octave from 2⁻¹² to 2²⁰, then one for all the rest.
  static constexpr std::size_t bins = 1 + 8 * 32 + 1;

  explicit Observables(const MotionOptions& options);

  /// J0(q |Δr|) for one of the wave numbers.
  static std::size_t scattering(std::size_t wave) { return centred_square + 1 + wave; }
  /// The share of the displacement's two components that fall in a bin.
  std::size_t histogram(std::size_t bin) const { return scattering(wave_numbers_.size()) + bin; }
  std::size_t columns() const { return histogram(van_hove_ ? bins : 0); }

  static double lower_edge(std::size_t bin);
  /// Empty unless scattering is measured.
  const std::vector<double>& wave_numbers() const { return wave_numbers_; }

  /// Writes the columns that are always there, for disks whose centre of mass moved by `drift`.
  void write(std::uint64_t disks, DisplacementSums sums, Vec2 drift, std::span<double> row) const;
  /// Then writes the others, which need each displacement.
  void write_rest(std::span<const Vec2> from, std::span<const Vec2> to, Vec2 drift,
                  std::span<double> row) const;
  bool needs_only_sums() const { return columns() == centred_square + 1; }

 private:
  std::vector<double> wave_numbers_;
  bool van_hove_;
  bool remove_drift_;
};

}  // namespace activedisks
