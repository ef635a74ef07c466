#include "analysis/motion/frame_pairing.hpp"

#include "activedisks/motion.hpp"
#include "analysis/motion/ladder.hpp"

namespace activedisks {

void FramePairing::make_room(std::uint64_t time, std::size_t tracks) {
  compares_all_from_ = keeps_all_from_;
  recent_.emplace_back(time, tracks);
  for (positions_ += tracks; !recent_.empty() && (tracks == 0 || positions_ > most_kept);
       recent_.pop_front()) {
    positions_ -= recent_.front().second;
    keeps_all_from_ = recent_.front().first + 1;
  }
}

void FramePairing::advance(std::uint64_t time, std::size_t tracks) {
  make_room(time, tracks);
  if (time == 0) return;
  std::erase_if(preceding_, [&](const auto& entry) { return !needs(entry.first, latest_time_); });

  const std::uint64_t interval = time - latest_time_;
  if (first_interval_ == 0) first_interval_ = interval;
  // A single long interval is a gap in an equally spaced file, not the end of a block.
  if (period_ == 0 && interval == first_interval_ && long_intervals_ >= 2) {
    period_ = latest_time_;
    lags_.insert(period_);
  }
  const bool reaches_rung = time / unit(time) >= next_lag(latest_time_ / unit(time));
  if (reaches_rung || time == decade_of(time)) lags_.insert(time);

  preceding_[time] = latest_time_;
  latest_time_ = time;
  long_intervals_ = interval > first_interval_ ? long_intervals_ + 1 : 0;
}

std::uint64_t FramePairing::unit(std::uint64_t lag) const {
  return period_ > 0 && lag >= period_ ? period_ : first_interval_;
}

bool FramePairing::serves(std::uint64_t origin, std::uint64_t lag) const {
  if (origin == 0) return true;
  const auto before = preceding_.find(origin);
  if (before == preceding_.end()) return false;
  const auto first_to_reach = [&](std::uint64_t stride) {
    return origin / stride > before->second / stride;
  };
  return first_to_reach(unit(lag) * decade_of(lag / unit(lag))) ||
         (lag < period_ && first_to_reach(period_));
}

std::vector<std::uint64_t> FramePairing::origins_of(std::uint64_t time) const {
  std::vector<std::uint64_t> origins;
  for (const std::uint64_t lag : lags_) {
    if (time - lag >= compares_all_from_ || serves(time - lag, lag))
      origins.insert(origins.begin(), time - lag);
  }
  return origins;
}

bool FramePairing::needs(std::uint64_t origin, std::uint64_t time) const {
  // The latest frame may turn out to start a block. A lag not yet chosen will exceed `time`.
  if (origin == time) return true;
  const auto lag = lags_.upper_bound(time - origin);
  return serves(origin, lag == lags_.end() ? time : *lag);
}

}  // namespace activedisks
