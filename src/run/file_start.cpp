#include "run/file_start.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "activedisks/start.hpp"
#include "settings/complete.hpp"

namespace activedisks {
namespace {

/// A φ that holds only if every diameter is 1 asks for that, as run files of release 0.1 do.
void drop_sizes_if_asked(LastFrame& frame, const RunOptions& options, const Notify& note) {
  Snapshot& snapshot = frame.snapshot;
  if (frame.parameters || !frame.has_sizes || !options.packing_fraction || options.diameter_b) {
    return;
  }
  ReadOptions reading = start_reading(options, {});
  reading.hints.diameter = 1;
  Snapshot plain = read_last_frame(options.init, reading);
  if (std::abs(plain.packing_fraction() / *options.packing_fraction - 1) > 1e-9) return;
  if (note) note("warning: every disk is taken to have diameter 1, since --phi says so");
  snapshot = std::move(plain);
}

}  // namespace

ReadOptions start_reading(const RunOptions& options, Notify note) {
  ReadOptions reading = reading_of(options, std::move(note));
  reading.as_start = true;
  return reading;
}

State state_from(LastFrame& frame, RunOptions& options, const Notify& note) {
  if (frame.parameters) inherit_rule(*frame.parameters, options);
  inherit_solids(frame.snapshot.environment, options);
  drop_sizes_if_asked(frame, options, note);
  const Periodicity own = parameters_of(options).environment().periodic();
  if (note && !frame.parameters &&
      ((own.x && !frame.snapshot.periodic.x) || (own.y && !frame.snapshot.periodic.y))) {
    note("warning: the file's box is not periodic, but the run's is; --walls would close it");
  }
  const std::uint64_t disks = frame.snapshot.positions.size();
  if (options.disks.value_or(disks) != disks) {
    throw InputError(
        fmt::format("--disks is {}, but {} has {}", *options.disks, options.init, disks));
  }
  const RunOptions given = options;
  options.disks = disks;
  options.packing_fraction = given.packing_fraction.value_or(max_random_packing);

  State state;
  const Parameters asked = parameters_of(complete(options));
  try {
    state = start_from(frame.snapshot, asked, frame.resolution, note);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", options.init, error.what()));
  }

  const Parameters& actual = state.system.parameters;
  // Backwards, since a wrong aspect or diameter would make φ wrong too.
  std::for_each(model_parameters().rbegin(), model_parameters().rend(), [&](const Parameter& row) {
    if (row.from_start != Parameter::FromStart::set_by_the_disks) return;
    const Parameter::Value claimed = row.members.given(given);
    const double value = row.value(actual);
    const double one_disk = row.key == "fraction_b" ? 1.0 / disks : 0;
    if (claimed && std::abs(*claimed - value) > 1e-3 * value + one_disk / 2) {
      throw InputError(
          fmt::format("{} is {}, but {} has {:.6g}", row.flag(), *claimed, options.init, value));
    }
    if (claimed || row.is_changed(actual)) row.members.give(options, value);
  });
  options = complete(options);
  return state;
}

}  // namespace activedisks
