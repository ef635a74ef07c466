#include "analysis/structure/sparse_series.hpp"

#include <algorithm>

namespace activedisks::structure {

std::size_t SparseSeries::first_bin(std::uint32_t key) {
  const bool is_small = key < small_keys_.size();
  if (is_small && small_keys_[key] != 0) return small_keys_[key] - 1;
  const std::size_t bin = first_bins_.try_emplace(key, first_bins_.size() * fields_).first->second;
  if (is_small) small_keys_[key] = static_cast<std::uint32_t>(bin + 1);
  return bin;
}

void SparseSeries::add(std::uint32_t key, std::initializer_list<double> values) {
  std::size_t bin = first_bin(key);
  frame_.resize(first_bins_.size() * fields_);
  for (const double value : values) frame_[bin++] += value;
}

void SparseSeries::end_frame() {
  curve_.add(frame_);
  frame_.clear();
}

void SparseSeries::transfer(Archive& archive) {
  small_keys_ = {};
  archive(first_bins_, curve_);
  const std::size_t bins = curve_.bins();
  Archive::require(bins == first_bins_.size() * fields_);
  for (const auto& [key, bin] : first_bins_) Archive::require(bin < bins && bin % fields_ == 0);
}

std::vector<std::pair<std::uint32_t, double>> tally(const std::vector<std::uint32_t>& values) {
  if (values.empty()) return {};
  std::vector<std::uint32_t> counts(std::size_t{std::ranges::max(values)} + 1);
  for (const std::uint32_t value : values) ++counts[value];
  std::vector<std::pair<std::uint32_t, double>> occurring;
  for (std::uint32_t value = 0; value < counts.size(); ++value) {
    if (counts[value] > 0) occurring.emplace_back(value, counts[value]);
  }
  return occurring;
}

}  // namespace activedisks::structure
