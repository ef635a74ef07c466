#include "activedisks/series.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

/// How `count` samples are shared among at most `capacity` blocks, whose length is a power of two.
struct Blocking {
  std::uint64_t count;
  std::uint64_t capacity;

  std::uint64_t length() const {
    return count == 0 ? 1 : std::bit_ceil((count - 1) / capacity + 1);
  }
  std::size_t full() const { return count / length(); }
  std::size_t started() const { return full() + (count % length() == 0 ? 0 : 1); }
  /// Turns the error of the full blocks' mean into that of all the samples.
  double error_scale() const {
    return std::sqrt(static_cast<double>(full() * length()) / static_cast<double>(count));
  }
};

constexpr std::uint64_t series_blocks = 256;
constexpr std::uint64_t curve_blocks = 32;
/// No run comes near this, and a restored count below it cannot overflow.
constexpr std::uint64_t most_samples = std::uint64_t{1} << 62;

void add_into(double& sum, double value) { sum += value; }

void add_into(std::vector<double>& sums, std::span<const double> values) {
  if (sums.size() < values.size()) sums.resize(values.size());
  for (std::size_t bin = 0; bin < values.size(); ++bin) sums[bin] += values[bin];
}

/// The block that takes the next sample. When all are full, neighbours are merged in pairs.
template <class Block>
Block& open_block(std::vector<Block>& sums, Blocking blocking) {
  if (blocking.started() > blocking.full()) return sums.back();
  if (sums.size() == blocking.capacity) {
    for (std::size_t i = 0; 2 * i < sums.size(); ++i) {
      Block merged = std::move(sums[2 * i]);
      add_into(merged, sums[2 * i + 1]);
      sums[i] = std::move(merged);
    }
    sums.resize(sums.size() / 2);
  }
  return sums.emplace_back();
}

}  // namespace

void Series::add(double value) { open_block(sums_, {count_++, series_blocks}) += value; }

std::vector<double> Series::block_means() const {
  const Blocking blocking{count_, series_blocks};
  std::vector<double> means = sums_;
  means.resize(blocking.full());
  for (double& mean : means) mean /= static_cast<double>(blocking.length());
  return means;
}

std::uint64_t Series::block_length() const { return Blocking{count_, series_blocks}.length(); }

std::optional<Estimate> Series::estimate() const {
  if (count_ == 0) return std::nullopt;
  return Estimate{std::accumulate(sums_.begin(), sums_.end(), 0.0) / static_cast<double>(count_),
                  correlated_error(block_means()) * Blocking{count_, series_blocks}.error_scale()};
}

bool Series::drifts() const { return plainly_trends(block_means()); }

void Series::transfer(Archive& archive) {
  archive(count_, sums_);
  Archive::require(count_ < most_samples &&
                   sums_.size() == Blocking{count_, series_blocks}.started());
}

void CurveSeries::add(std::span<const double> curve) {
  add_into(open_block(sums_, {count_++, curve_blocks}), curve);
}

std::size_t CurveSeries::bins() const {
  std::size_t longest = 0;
  for (const auto& block : sums_) longest = std::max(longest, block.size());
  return longest;
}

std::vector<double> CurveSeries::mean() const {
  std::vector<double> curve;
  for (const auto& block : sums_) add_into(curve, block);
  for (double& bin : curve) bin /= static_cast<double>(count_);
  return curve;
}

Estimate CurveSeries::estimate(std::size_t bin) const {
  if (count_ == 0) return {not_a_number, not_a_number};
  const Blocking blocking{count_, curve_blocks};
  std::vector<double> sums;
  sums.reserve(sums_.size());
  for (const auto& block : sums_) sums.push_back(bin < block.size() ? block[bin] : 0);
  const double error_of_sums = correlated_error(std::span(sums).first(blocking.full()));
  return {std::accumulate(sums.begin(), sums.end(), 0.0) / static_cast<double>(count_),
          error_of_sums / static_cast<double>(blocking.length()) * blocking.error_scale()};
}

Estimate CurveSeries::jackknife(const Statistic& statistic) const {
  if (count_ == 0) return {not_a_number, not_a_number};
  return {statistic(mean()), dilution() * correlated_error(left_out(statistic)) *
                                 Blocking{count_, curve_blocks}.error_scale()};
}

double CurveSeries::dilution() const {
  const auto length = static_cast<double>(Blocking{count_, curve_blocks}.length());
  return (static_cast<double>(count_) - length) / length;
}

std::vector<double> CurveSeries::left_out(const Statistic& statistic) const {
  if (count_ < 2) return {};
  const std::vector<double> all = mean();
  const double diluted = dilution();
  std::vector<double> values;
  for (std::vector<double>& curve : blocks()) {
    for (std::size_t bin = 0; bin < all.size(); ++bin) {
      curve[bin] = all[bin] - (curve[bin] - all[bin]) / diluted;
    }
    values.push_back(statistic(curve));
  }
  return values;
}

std::vector<std::vector<double>> CurveSeries::blocks() const {
  const Blocking blocking{count_, curve_blocks};
  const auto length = static_cast<double>(blocking.length());
  const std::size_t longest = bins();
  std::vector<std::vector<double>> means = sums_;
  means.resize(blocking.full());
  for (auto& curve : means) {
    curve.resize(longest);
    for (double& bin : curve) bin /= length;
  }
  return means;
}

void CurveSeries::transfer(Archive& archive) {
  archive(count_, sums_);
  Archive::require(count_ < most_samples &&
                   sums_.size() == Blocking{count_, curve_blocks}.started());
}

}  // namespace activedisks
