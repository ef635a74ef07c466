#include "kernels/cuda/census.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/cuda/kernels.hpp"

namespace activedisks::gpu {

CensusTaker::CensusTaker(std::uint32_t disks, DeviceMemory& memory)
    : root_(static_cast<std::uint32_t>(std::sqrt(disks))),
      words_(histogram + root_ + disks / root_, Engine::max_light_legs, memory),
      forest_(memory.allocate<std::uint64_t>(disks)),
      sizes_(memory.allocate<std::uint32_t>(disks)),
      count_small_(
          Algorithm::histogram({sizes_, disks}, {words_.device() + histogram, root_}, memory)),
      list_large_(Algorithm::select_above({sizes_, disks}, root_,
                                          words_.device() + histogram + root_,
                                          words_.device() + listed, memory)) {}

void CensusTaker::enqueue(const BinsView& bins, double contact_distance, cudaStream_t stream) {
  clear(words_.device(), words_.size(), stream);
  find_cluster_sizes({bins, contact_distance, forest_, sizes_, words_.device() + wraps}, stream);
  count_small_.enqueue(stream);
  list_large_.enqueue(stream);
  words_.enqueue_download(words_.size(), stream);
}

ClusterCensus CensusTaker::take() {
  const std::span<const std::uint32_t> words = words_.take(words_.size());
  ClusterCensus census{.wraps = words[wraps] != 0};
  for (std::uint32_t size = 1; size <= root_; ++size) {
    const std::uint32_t count = words[histogram + size - 1];
    if (count > 0) census.entries.push_back({size, count});
  }
  const auto list = words.subspan(histogram + root_, words[listed]);
  std::vector<std::uint32_t> large(list.begin(), list.end());
  std::ranges::sort(large);
  for (const std::uint32_t size : large) {
    if (census.entries.empty() || census.entries.back().size != size) {
      census.entries.push_back({size, 0});
    }
    ++census.entries.back().count;
  }
  return census;
}

}  // namespace activedisks::gpu
