#include "run/timetable.hpp"

#include <algorithm>
#include <bit>

#include "settings/stages.hpp"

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

std::uint64_t Timetable::next_row(std::uint64_t sweep) const {
  if (options_.series_every > 0) return next_multiple(sweep, options_.series_every);
  // The spacing starts afresh with each stage. It climbs the ladder of lags to the history's
  // samples, and then takes sixteen of those to an octave, which are sorted and labelled anyway.
  constexpr std::uint64_t rows_per_octave = 16;
  const std::uint64_t first = start_of_stage(options_, recorder_.stage());
  const std::uint64_t time = sweep - first;
  const std::uint64_t interval = recorder_.history().interval();
  const std::uint64_t watched = recorder_.history().next_sample(time);
  const std::uint64_t index = watched / interval;
  const std::uint64_t stride = std::max<std::uint64_t>(1, std::bit_floor(index) / rows_per_octave);
  std::uint64_t next = watched + (stride - index % stride) % stride * interval;
  if (next_lag(time) < interval) next = std::min(next, next_lag(time));
  if (recorder_.in_stage()) next = std::min(next, options_.stages[recorder_.stage()].sweeps);
  return first + next;
}

Due Timetable::due(std::uint64_t sweep) const {
  Due due;
  if (!recorder_.in_stage()) {
    due = due_after_stages(sweep - recorder_.end_of_stages());
    due.ageing = recorder_.ageing.needs(sweep - recorder_.end_of_stages());
  }
  due.row = recorder_.is_new(sweep) && (sweep == 0 || next_row(sweep - 1) == sweep);
  return due;
}

std::uint64_t Timetable::next_sample(std::uint64_t sweep) const {
  if (recorder_.in_stage()) return next_row(sweep);
  const std::uint64_t time = sweep - recorder_.end_of_stages();
  const std::uint64_t next = std::min(next_after_stages(time), recorder_.ageing.next_time(time));
  return std::min(next_row(sweep), recorder_.end_of_stages() + next);
}

Due Timetable::due_after_stages(std::uint64_t sweep) const {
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

std::uint64_t Timetable::next_after_stages(std::uint64_t sweep) const {
  // The history's samples include the end of the warm-up.
  const std::uint64_t watched = recorder_.history().next_sample(sweep);
  const std::optional<std::uint64_t> warmup = recorder_.warmup();
  if (!warmup || sweep < *warmup) return watched;
  const std::uint64_t time = sweep - *warmup;
  std::uint64_t next = next_multiple(time, recorder_.acceptance_interval());
  if (recorder_.structure) next = std::min(next, next_multiple(time, options_.sample_every));
  if (recorder_.motion) next = std::min(next, recorder_.motion->next_time(time));
  if (options_.trajectory_every > 0) next = std::min(next, next_trajectory_frame(time));
  return std::min(watched, *warmup + next);
}

}  // namespace activedisks
