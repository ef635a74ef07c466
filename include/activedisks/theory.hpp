#pragma once

#include <cstdint>

namespace activedisks {

/// The exact mean squared displacement of free disks without translational noise, after `time`
/// sweeps. With k = 1, 3, 5, …, w = 32 δ0² / (πk)⁴, λ = sin(a) / a and a = πk / 2√τ:
///
///     MSD(t) = 2 Σ w [ t (1 + λ) / (1 − λ) − 2λ (1 − exp(−t (1 − λ))) / (1 − λ)² ]
double free_msd(double time, double persistence_time, double max_step);

/// The limit of free_msd / 4t: δ0² / 6 at τ = 0, and 0.8 δ0² τ at large τ.
double free_diffusion(double persistence_time, double max_step);

/// Levis and Berthier's mean-field model of clusters that gain single disks at the rate K_in and
/// lose them at the rate K_out. It has c_n = (1 − f)² fⁿ⁻¹ clusters of size n for each disk.
class AggregationModel {
 public:
  /// λ = K_out / K_in. The paper fits λ = 3 τ* / τ to the mean size over its value at τ = 0, where
  /// the crossover time τ* is fitted too, at each packing fraction.
  explicit AggregationModel(double rate_ratio);

  /// f(t), which solves df/dt = (1 − f)² − λf from single disks. Time is in units of 2 / K_in.
  double bound_fraction(double time) const;
  /// f(∞) = 1 / α, with α = 1 + λ/2 + √(λ + λ²/4).
  double steady_bound_fraction() const;
  /// c_n(t).
  double concentration(std::uint64_t size, double time) const;
  /// c_n(∞) = λ α⁻ⁿ.
  double steady_concentration(std::uint64_t size) const;
  /// 1 / Σ c_n in the steady state, which counts clusters.
  double mean_cluster_size() const;
  /// Σ n² c_n = √(1 + 4/λ) in the steady state, which weights them by mass: the paper's ⟨n⟩.
  double weighted_cluster_size() const;

 private:
  double rate_ratio_;
  double log_alpha_;
};

}  // namespace activedisks
