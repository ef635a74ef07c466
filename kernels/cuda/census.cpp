#include "kernels/cuda/census.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/cuda/kernels.hpp"

namespace activedisks::gpu {

CensusTaker::CensusTaker(const System& system, const Position* positions, DeviceMemory& memory)
    : root_(static_cast<std::uint32_t>(std::sqrt(system.parameters.disks))),
      words_(histogram + root_ + system.parameters.disks / root_, Engine::max_light_legs, memory),
      view_{.disks = static_cast<std::uint32_t>(system.parameters.disks),
            .positions = positions,
            .species = system.species(),
            .box = to_diameters(system.sides()),
            .diameter_b = system.species().has_two_sizes() ? system.parameters.diameter_b : 1,
            .starts = memory.allocate<std::uint32_t>(most_bins() + 1),
            .points = memory.allocate<Vec2>(system.parameters.disks),
            .kinds = memory.allocate<Species>(system.parameters.disks),
            .forest = memory.allocate<std::uint64_t>(system.parameters.disks),
            .sizes = memory.allocate<std::uint32_t>(system.parameters.disks),
            .wraps = words_.device() + wraps},
      scan_(Algorithm::exclusive_sum({view_.starts, most_bins() + 1}, memory)),
      count_small_(Algorithm::histogram({view_.sizes, view_.disks},
                                        {words_.device() + histogram, root_}, memory)),
      list_large_(Algorithm::select_above({view_.sizes, view_.disks}, root_,
                                          words_.device() + histogram + root_,
                                          words_.device() + listed, memory)) {}

void CensusTaker::enqueue(double contact_distance, cudaStream_t stream) {
  view_.contact_distance = contact_distance;
  // The margin keeps rounding from putting touching disks two bins apart.
  const double width = 1.00001 * touching(contact_distance, view_.diameter_b, view_.diameter_b);
  const auto bins_along = [&](double side, double most) {
    return static_cast<std::int32_t>(std::max(1.0, std::min(side / width, most)));
  };
  const auto most = static_cast<double>(most_bins());
  view_.bins.x = bins_along(view_.box.x, std::min(most, root_ * std::sqrt(view_.box.aspect())));
  view_.bins.y = bins_along(view_.box.y, most / view_.bins.x);
  view_.bins_per_length = {view_.bins.x / view_.box.x, view_.bins.y / view_.box.y};

  clear(view_.starts, most_bins() + 1, stream);
  clear(words_.device(), words_.size(), stream);
  count_disks_by_bin(view_, stream);
  scan_.enqueue(stream);
  find_cluster_sizes(view_, stream);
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
