#include "analysis/motion/tracks.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "activedisks/motion.hpp"

namespace activedisks {
namespace {

/// The place in each frame of every disk that is in both.
using Matches = std::vector<std::pair<std::uint32_t, std::uint32_t>>;

Matches match(std::span<const std::uint64_t> from, std::span<const std::uint64_t> to) {
  Matches matches;
  for (std::uint32_t i = 0, j = 0; j < to.size(); ++j) {
    while (i < from.size() && from[i] < to[j]) ++i;
    if (i < from.size() && from[i] == to[j]) matches.emplace_back(i, j);
  }
  return matches;
}

}  // namespace

bool TrackRegister::is_species_b(std::uint64_t label) const {
  return two_species_ && label >= TrajectoryMotion::first_label_b;
}

void TrackRegister::add(const TimedFrame& frame, std::span<const Vec2> previous) {
  Vec2 drift{};
  if (!frames_.empty()) {
    const Labelled& last = frames_.rbegin()->second;
    const Matches matches = match(last.labels, frame.labels);
    Vec2 total{};
    for (const auto& [i, j] : matches) total += frame.positions[j] - previous[i];
    drift = last.drift + 1 / std::max(1.0, static_cast<double>(matches.size())) * total;
  }
  frames_[frame.time] = {frame.labels, drift};
}

void TrackRegister::deal() {
  latest_groups_.clear();
  for (const std::uint64_t label : frames_.rbegin()->second.labels) {
    const std::size_t next = group_of_label_.size() % TracerGroups::most +
                             (is_species_b(label) ? TracerGroups::most : 0);
    latest_groups_.push_back(group_of_label_.try_emplace(label, next).first->second);
  }
}

void TrackRegister::narrow(FramePair& pair) {
  const Labelled& from = frames_.at(pair.origin);
  const Labelled& to = frames_.rbegin()->second;
  Matches matches = match(from.labels, to.labels);
  std::ranges::stable_sort(matches, {},
                           [&](const auto& both) { return latest_groups_[both.second]; });
  pair.groups = {std::vector<std::size_t>(2 * TracerGroups::most + 1), TracerGroups::most};
  before_.clear();
  after_.clear();
  for (const auto& [i, j] : matches) {
    ++pair.groups.bounds[latest_groups_[j] + 1];
    pair.places.push_back(i);
    before_.push_back(pair.from[i]);
    after_.push_back(pair.to[j]);
  }
  std::partial_sum(pair.groups.bounds.begin(), pair.groups.bounds.end(),
                   pair.groups.bounds.begin());
  pair.from = before_;
  pair.to = after_;
  pair.drift = to.drift - from.drift;
}

}  // namespace activedisks
