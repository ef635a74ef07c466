#include "run/timetable.hpp"

#include <algorithm>

namespace activedisks {
namespace {

std::uint64_t next_multiple(std::uint64_t time, std::uint64_t interval) {
  return (time / interval + 1) * interval;
}

}  // namespace

std::uint64_t Timetable::next_trajectory_frame(std::uint64_t time) const {
  const std::uint64_t even = next_multiple(time, options_.trajectory_every);
  const std::uint64_t since = time % options_.trajectory_every;
  return options_.logarithmic_trajectory ? std::min(even, time - since + next_lag(since)) : even;
}

Due Timetable::due(std::uint64_t sweep) const {
  const History& history = recorder_.history();
  const bool watched =
      history.with_clusters() && sweep > 0 && history.next_sample(sweep - 1) == sweep;
  const std::optional<std::uint64_t> warmup = recorder_.warmup();
  if (!warmup || sweep < *warmup) return {.census = watched};
  const std::uint64_t time = sweep - *warmup;
  return {
      .census = watched,
      .structure = recorder_.structure && time % options_.sample_every == 0,
      .motion = recorder_.motion && (time == 0 || recorder_.motion->next_time(time - 1) == time),
      .trajectory =
          options_.trajectory_every > 0 && (time == 0 || next_trajectory_frame(time - 1) == time)};
}

std::uint64_t Timetable::next_sample(std::uint64_t sweep) const {
  // The history's samples include the end of the warm-up.
  const std::uint64_t watched = recorder_.history().next_sample(sweep);
  const std::optional<std::uint64_t> warmup = recorder_.warmup();
  if (!warmup || sweep < *warmup) return watched;
  const std::uint64_t time = sweep - *warmup;
  std::uint64_t next = next_multiple(time, Recorder::acceptance_interval);
  if (recorder_.structure) next = std::min(next, next_multiple(time, options_.sample_every));
  if (recorder_.motion) next = std::min(next, recorder_.motion->next_time(time));
  if (options_.trajectory_every > 0) next = std::min(next, next_trajectory_frame(time));
  return std::min(watched, *warmup + next);
}

}  // namespace activedisks
