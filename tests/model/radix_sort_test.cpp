#include "model/radix_sort.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <vector>

namespace activedisks {
namespace {

TEST(RadixSort, AgreesWithComparisonsHoweverTheKeysAreSpread) {
  std::mt19937_64 random(1);
  for (const std::size_t size : {0, 1, 24, 25, 1000, 200'000}) {
    for (const std::uint64_t mask : {~0ULL, 0xFF00'0000'00FF'0003ULL, 0x3FFULL, 1ULL, 0ULL}) {
      for (const bool skewed : {false, true}) {
        std::vector<std::uint64_t> keys(size);
        for (std::uint64_t& key : keys) key = random() & mask, key >>= skewed ? random() % 64 : 0;
        std::vector<std::uint64_t> expected = keys;
        std::ranges::sort(expected);
        radix_sort(keys);
        EXPECT_TRUE(keys == expected) << size << " keys within " << mask;
      }
    }
  }
}

}  // namespace
}  // namespace activedisks
