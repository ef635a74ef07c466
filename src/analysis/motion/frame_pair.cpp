#include "analysis/motion/frame_pair.hpp"

#include <algorithm>

namespace activedisks {

Grouping Grouping::of(TracerGroups groups) {
  Grouping grouping{.groups_a = groups.count_a()};
  grouping.bounds.reserve(groups.count() + 1);
  for (std::size_t group = 0; group <= groups.count(); ++group)
    grouping.bounds.push_back(groups.first(group));
  return grouping;
}

void Grouping::for_each(const std::function<void(std::size_t)>& work) const {
  constexpr std::size_t disks_worth_threads = 30'000;
  if (bounds.back() < disks_worth_threads) {
    for (std::size_t group = 0; group < count(); ++group) work(group);
  } else {
#pragma omp parallel for
    for (std::size_t group = 0; group < count(); ++group) work(group);
  }
}

void FramePair::sum_displacements() {
  sums.resize(groups.count());
  groups.for_each([&](std::size_t group) {
    DisplacementSums sum;
    for (std::size_t i = groups.bounds[group]; i < groups.bounds[group + 1]; ++i)
      sum += DisplacementSums::of(to[i] - from[i]);
    sums[group] = sum;
  });
}

Vec2 FramePair::total_of(Range group) const {
  if (group.size() == 0) return {};
  return sums[std::ranges::upper_bound(groups.bounds, group.begin) - groups.bounds.begin() - 1]
      .total;
}

Vec2 FramePair::mean_displacement() const {
  Vec2 total{};
  for (const DisplacementSums& sum : sums) total += sum.total;
  return 1 / static_cast<double>(groups.bounds.back()) * total;
}

}  // namespace activedisks
