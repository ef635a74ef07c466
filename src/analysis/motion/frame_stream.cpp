#include "analysis/motion/frame_stream.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace activedisks {
namespace {

/// The place in each frame of every disk that is in both.
using Matches = std::vector<std::pair<std::size_t, std::size_t>>;

Matches match(const TimedFrame& from, const TimedFrame& to) {
  Matches matches;
  for (std::size_t i = 0, j = 0; j < to.labels.size(); ++j) {
    while (i < from.labels.size() && from.labels[i] < to.labels[j]) ++i;
    if (i < from.labels.size() && from.labels[i] == to.labels[j]) matches.emplace_back(i, j);
  }
  return matches;
}

}  // namespace

void FrameStream::add(const TimedFrame& frame) {
  if (!start_) start_ = frame.time;
  const std::uint64_t now = frame.time - *start_;
  pairing_.advance(now);
  Origin latest{frame, drift_until(frame)};
  if (averages_.options().tracks) latest.groups = groups_in(frame);

  std::for_each(pairing_.lags().rbegin(), pairing_.lags().rend(), [&](std::uint64_t lag) {
    const auto earlier = origins_.find(now - lag);
    if (earlier == origins_.end()) return;
    if (earlier->first >= all_since_ || pairing_.compares(earlier->first, now))
      compare(earlier->first, earlier->second, latest);
  });
  origins_.emplace(now, std::move(latest));
  drop_origins(now);
}

Vec2 FrameStream::drift_until(const TimedFrame& frame) const {
  if (origins_.empty()) return {};
  const Origin& previous = origins_.rbegin()->second;
  const Matches matches = match(previous, frame);
  Vec2 total{};
  for (const auto& [i, j] : matches) total += frame.positions[j] - previous.positions[i];
  return previous.drift + 1 / std::max(1.0, static_cast<double>(matches.size())) * total;
}

std::vector<std::uint8_t> FrameStream::groups_in(const TimedFrame& frame) {
  std::vector<std::uint8_t> groups;
  for (const std::uint64_t label : frame.labels) {
    const std::size_t next =
        groups_.size() % TracerGroups::most + (is_species_b(label) ? TracerGroups::most : 0);
    groups.push_back(groups_.try_emplace(label, next).first->second);
  }
  return groups;
}

void FrameStream::compare(std::uint64_t origin, const Origin& from, const Origin& to) {
  const std::uint64_t lag = to.time - from.time;
  if (to.labels.empty()) return averages_.add(origin, lag, from.positions, to.positions);
  if (!averages_.options().tracks) {
    const std::uint64_t disks_b = std::ranges::count_if(
        to.labels, [this](std::uint64_t label) { return is_species_b(label); });
    return averages_.add(origin, lag, from.positions, to.positions,
                         Grouping::of({to.labels.size(), disks_b}));
  }

  Matches matches = match(from, to);
  std::ranges::stable_sort(matches, {}, [&](const auto& both) { return to.groups[both.second]; });
  Grouping grouping{std::vector<std::size_t>(2 * TracerGroups::most + 1), TracerGroups::most};
  for (const auto& [i, j] : matches) ++grouping.bounds[to.groups[j] + 1];
  std::partial_sum(grouping.bounds.begin(), grouping.bounds.end(), grouping.bounds.begin());
  std::vector<Vec2> before;
  std::vector<Vec2> after;
  for (const auto& [i, j] : matches) {
    before.push_back(from.positions[i]);
    after.push_back(to.positions[j]);
  }
  averages_.add(origin, lag, before, after, grouping, to.drift - from.drift);
}

void FrameStream::drop_origins(std::uint64_t now) {
  all_positions_ += origins_.at(now).positions.size();
  for (auto oldest = origins_.lower_bound(all_since_);
       all_positions_ > (averages_.options().tracks ? most_kept : 0); ++oldest) {
    all_positions_ -= oldest->second.positions.size();
    all_since_ = oldest->first + 1;
  }
  for (auto origin = origins_.begin(); origin != origins_.end() && origin->first < all_since_;)
    origin = pairing_.needs(origin->first, now) ? std::next(origin) : origins_.erase(origin);
}

}  // namespace activedisks
