#include "picture/hue_memory.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace activedisks {

void HueMemory::pass_on(std::span<const std::uint32_t> labels, std::span<std::uint32_t> hues) {
  // Each disk's cluster before and now. If disks have come or gone, it cannot tell.
  using Move = std::pair<std::uint32_t, std::uint32_t>;
  std::vector<Move> moves;
  for (std::size_t disk = 0; disk < labels.size() && labels.size() == labels_.size(); ++disk)
    moves.emplace_back(labels_[disk], labels[disk]);
  std::ranges::sort(moves);
  std::vector<std::pair<std::size_t, Move>> by_disks;
  for (const Move& move : moves) {
    if (by_disks.empty() || by_disks.back().second != move) by_disks.emplace_back(0, move);
    ++by_disks.back().first;
  }
  std::ranges::sort(by_disks, std::greater());

  std::vector<bool> given(hues_.size());
  std::vector<bool> taken(hues.size());
  for (const auto& [disks, move] : by_disks) {
    const auto [from, to] = move;
    if (given[from] || taken[to]) continue;
    hues[to] = hues_[from];
    given[from] = taken[to] = true;
  }
  labels_.assign(labels.begin(), labels.end());
  hues_.assign(hues.begin(), hues.end());
}

}  // namespace activedisks
