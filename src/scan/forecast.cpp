#include "scan/forecast.hpp"

#include <algorithm>
#include <cmath>

#include "activedisks/start.hpp"
#include "model/stopwatch.hpp"
#include "settings/complete.hpp"
#include "settings/lengths.hpp"
#include "settings/selection.hpp"

namespace activedisks {
namespace {

double seconds_per_trial(EngineKind kind, std::uint64_t sweeps) {
  const auto engine =
      make_engine(random_start({.disks = 5000, .packing_fraction = 0.3, .persistence_time = 30}),
                  {.kind = kind, .threads = 1});
  engine->advance(sweeps);
  const Stopwatch clock;
  const auto trials = static_cast<double>(engine->advance(sweeps).trials);
  return clock.seconds() / trials;
}

}  // namespace

Forecast::Forecast()
    : checkerboard_trial_(seconds_per_trial(EngineKind::cpu, 300)),
      sequential_trial_(seconds_per_trial(EngineKind::sequential, 50)) {}

double Forecast::trial_seconds(const RunOptions& options) const {
  if (options.engine.kind == EngineKind::sequential) return sequential_trial_;
  if (options.engine.kind != EngineKind::event) return checkerboard_trial_;
  // In the cluster phase, the share of the disks that are awake falls about as this does.
  const double gain = std::pow(*options.persistence_time / 1000, 2.0 / 3);
  return checkerboard_trial_ / std::max(gain, checkerboard_trial_ / sequential_trial_);
}

double Forecast::seconds(const ScanPoint& point) const {
  const RunOptions& options = point.options;
  const Selection selection = select_measurements(options);
  double measuring = 0;
  for (const Described& measurement : selection.chosen) {
    const std::uint64_t interval =
        measurement->of_frames ? options.sample_every : origin_spacing(options);
    const std::uint64_t disks =
        measurement->of_frames ? *options.disks : *options.disks / tracer_stride(options);
    measuring += measurement->cost * static_cast<double>(disks) *
                 static_cast<double>(expected_lengths(options).measured) /
                 static_cast<double>(interval);
  }
  // The start, the picture and the checkpoints.
  const double fixed = 0.1 + 2e-6 * *options.disks;
  return fixed + point.trials() * trial_seconds(options) + measuring * checkerboard_trial_;
}

double Forecast::bytes(const ScanPoint& point) {
  const RunOptions& options = point.options;
  const auto disks = static_cast<double>(*options.disks);
  const auto decades = [](std::uint64_t sweeps) {
    return std::log10(static_cast<double>(sweeps) + 1);
  };

  const double origins = 7 * std::max(1.0, decades(expected_lengths(options).measured) - 2);
  const double tracers = disks / tracer_stride(options);
  const double checkpoints =
      2 * disks * (sizeof(Position) + sizeof(Phase)) + origins * tracers * sizeof(Vec2);
  double frames = 0;
  if (options.trajectory_every > 0) {
    frames = static_cast<double>(expected_lengths(options).measured) /
             static_cast<double>(options.trajectory_every);
    frames =
        1 +
        frames * (options.logarithmic_trajectory ? 1 + 5 * decades(options.trajectory_every) : 1);
  }
  const double frame_bytes_per_disk = options.fraction_b > 0 ? 104 : 88;
  const double picture = options.picture ? std::min(2e5 + 200 * disks, 6e6) : 0;
  return checkpoints + frames * disks * frame_bytes_per_disk + picture;
}

}  // namespace activedisks
