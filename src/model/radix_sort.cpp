#include "model/radix_sort.hpp"

#include <algorithm>
#include <bit>
#include <memory>
#include <utility>
#include <vector>

#include "model/parallel.hpp"

namespace activedisks {
namespace {

using Keys = std::span<std::uint64_t>;

constexpr std::size_t few_keys = 24;

void sort_by_insertion(Keys keys) {
  for (std::size_t i = 1; i < keys.size(); ++i) {
    for (std::size_t j = i; j > 0 && keys[j] < keys[j - 1]; --j) std::swap(keys[j], keys[j - 1]);
  }
}

/// Deals the keys into buckets of equal width in `to`, and returns those that hold many.
std::vector<Range> deal_by_high_bits(Keys keys, Keys to) {
  // More would scatter the writes of a long array beyond the cache.
  const int bits = keys.size() > 1 << 16 ? 10 : static_cast<int>(std::bit_width(keys.size()));
  // std::minmax would branch on every pair of keys.
  std::uint64_t least = UINT64_MAX;
  std::uint64_t greatest = 0;
  for (const std::uint64_t key : keys)
    least = std::min(least, key), greatest = std::max(greatest, key);
  const int shift = std::max(0, static_cast<int>(std::bit_width(greatest - least)) - bits);
  std::vector<std::size_t> next(((greatest - least) >> shift) + 1);
  for (const std::uint64_t key : keys) ++next[(key - least) >> shift];
  std::vector<Range> crowded;
  std::size_t placed = 0;
  for (std::size_t& count : next) {
    if (count > few_keys && shift > 0) crowded.push_back({placed, placed + count});
    placed += std::exchange(count, placed);
  }
  for (const std::uint64_t key : keys) to[next[(key - least) >> shift]++] = key;
  return crowded;
}

void sort_with(Keys keys, Keys spare) {
  const std::vector<Range> crowded = deal_by_high_bits(keys, spare);
  run_tasks(crowded.size(), keys.size() / 8, [&](std::size_t k) {
    const Range bucket = crowded[k];
    sort_with(spare.subspan(bucket.begin, bucket.size()),
              keys.subspan(bucket.begin, bucket.size()));
  });
  std::ranges::copy(spare, keys.begin());
  sort_by_insertion(keys);
}

}  // namespace

void radix_sort(std::span<std::uint64_t> keys) {
  if (keys.size() <= few_keys) return sort_by_insertion(keys);
  const auto spare = std::make_unique_for_overwrite<std::uint64_t[]>(keys.size());
  sort_with(keys, {spare.get(), keys.size()});
}

}  // namespace activedisks
