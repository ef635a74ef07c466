#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/report.hpp"

namespace activedisks {

/// The mean of a quantity sampled at equal intervals, with an error bar that allows for correlation
/// in time. Memory is bounded, however many samples arrive: they are summed in at most 256 blocks,
/// and error² = (C₀ + 2 Σ C_k) / blocks, where C_k is the autocovariance of the block means. The
/// sum includes an estimate of the tail that is lost in the noise.
class Series {
 public:
  void add(double value);

  std::uint64_t count() const { return count_; }
  /// Empty before the first sample. The error is NaN before the second.
  std::optional<Estimate> estimate() const;
  /// Whether the samples plainly trend, beyond what their fluctuations explain. It takes 8 to tell.
  bool drifts() const;
  /// The mean of each full block, oldest first, and the samples that a block holds.
  std::vector<double> block_means() const;
  std::uint64_t block_length() const;

  void transfer(Archive& archive);

 private:
  std::uint64_t count_ = 0;
  /// The last block may be partly filled.
  std::vector<double> sums_;
};

/// A Series for each bin of a histogram or curve, in at most 32 blocks of time.
class CurveSeries {
 public:
  /// A number derived from a mean curve, such as a ratio of two bins or a fitted exponent.
  using Statistic = std::function<double(std::span<const double>)>;

  /// Curves may differ in length. Bins past the end of one count as zero.
  void add(std::span<const double> curve);

  std::uint64_t count() const { return count_; }
  /// The length of the longest curve.
  std::size_t bins() const;
  std::vector<double> mean() const;
  /// The value is NaN before the first curve, and the error before the second.
  Estimate estimate(std::size_t bin) const;
  /// The statistic of the mean curve. Its error is a jackknife over the blocks that allows for
  /// their correlation, and is NaN if the statistic is NaN with any block left out.
  Estimate jackknife(const Statistic& statistic) const;
  /// The statistic with each full block left out, oldest first. Empty before the second curve.
  std::vector<double> left_out(const Statistic& statistic) const;
  /// The mean curve of each full block, oldest first, all bins() long.
  std::vector<std::vector<double>> blocks() const;

  void transfer(Archive& archive);

 private:
  /// Leaving a block out moves the mean by its deviation, divided by this.
  double dilution() const;

  std::uint64_t count_ = 0;
  /// By block, then by bin. The last block may be partly filled.
  std::vector<std::vector<double>> sums_;
};

}  // namespace activedisks
