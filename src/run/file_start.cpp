#include "run/file_start.hpp"

#include <fmt/format.h>

#include <cmath>

#include "activedisks/start.hpp"
#include "settings/complete.hpp"

namespace activedisks {
namespace {

/// Another run's rule is the default for this one's.
void inherit(const Parameters& earlier, RunOptions& options) {
  if (!options.persistence_time) options.persistence_time = earlier.persistence_time;
  if (!options.persistence_time_b) options.persistence_time_b = earlier.persistence_time_b;
  if (!options.translational_noise) options.translational_noise = earlier.translational_noise;
  if (!options.max_step) options.max_step = earlier.max_step;
  if (!options.noise_share && earlier.noise_share != Parameters().noise_share) {
    options.noise_share = earlier.noise_share;
  }
  if (!options.packing_fraction && !earlier.interacting()) options.packing_fraction = 0;
}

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
  if (frame.parameters) inherit(*frame.parameters, options);
  drop_sizes_if_asked(frame, options, note);
  if (!frame.snapshot.periodic.both() && note)
    note("warning: the file's box is not periodic, but the run's is");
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
  const auto adopt = [&](const char* flag, std::optional<double> RunOptions::*option,
                         double Parameters::*parameter) {
    const std::optional<double> claimed = given.*option;
    const double value = actual.*parameter;
    const double one_disk = parameter == &Parameters::fraction_b ? 1.0 / disks : 0;
    if (claimed && std::abs(*claimed - value) > 1e-3 * value + one_disk / 2) {
      throw InputError(
          fmt::format("{} is {}, but {} has {:.6g}", flag, *claimed, options.init, value));
    }
    if (claimed || value != Parameters().*parameter) options.*option = value;
  };
  adopt("--aspect", &RunOptions::aspect, &Parameters::aspect);
  adopt("--fraction-b", &RunOptions::fraction_b, &Parameters::fraction_b);
  adopt("--diameter-b", &RunOptions::diameter_b, &Parameters::diameter_b);
  adopt("--phi", &RunOptions::packing_fraction, &Parameters::packing_fraction);
  options = complete(options);
  return state;
}

}  // namespace activedisks
