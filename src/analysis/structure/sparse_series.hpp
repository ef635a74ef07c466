#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <map>
#include <utility>
#include <vector>

#include "activedisks/series.hpp"

namespace activedisks::structure {

/// A CurveSeries over whole numbers of which few occur, such as cluster sizes up to N. Each key
/// that has occurred owns `fields` consecutive bins.
class SparseSeries {
 public:
  explicit SparseSeries(std::size_t fields) : fields_(fields) {}

  /// Adds one value for each field to the current frame.
  void add(std::uint32_t key, std::initializer_list<double> values);
  void end_frame();

  /// By key, the first of its bins in curve().
  const std::map<std::uint32_t, std::uint64_t>& first_bins() const { return first_bins_; }
  const CurveSeries& curve() const { return curve_; }

  void transfer(Archive& archive);

 private:
  std::size_t first_bin(std::uint32_t key);

  std::size_t fields_;
  std::map<std::uint32_t, std::uint64_t> first_bins_;
  /// A short cut for the commonest keys: one more than the first bin, or zero if it is not known.
  std::array<std::uint32_t, 128> small_keys_{};
  CurveSeries curve_;
  std::vector<double> frame_;
};

/// How often each value occurs, for the values that do, in increasing order.
std::vector<std::pair<std::uint32_t, double>> tally(const std::vector<std::uint32_t>& values);

/// The sum over all frames of a whole number whose mean this is.
inline double total_count(double mean, const CurveSeries& curve) {
  return std::round(mean * static_cast<double>(curve.count()));
}

}  // namespace activedisks::structure
