#pragma once

#include <cstdint>
#include <span>

namespace activedisks {

/// Sorts by the highest bits in which the keys differ, and so on down, on several threads. It is
/// several times as fast as comparing them.
void radix_sort(std::span<std::uint64_t> keys);

}  // namespace activedisks
