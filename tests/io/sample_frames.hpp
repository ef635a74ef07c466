#pragma once

#include <random>

#include "activedisks/files.hpp"
#include "tests/io/scratch_files.hpp"

namespace activedisks {

/// Disks that have wandered over several boxes, in a box that single precision cannot hold.
inline Snapshot sample_frame(std::uint64_t time, std::size_t disks = 5) {
  std::mt19937_64 random(time);
  std::uniform_real_distribution<double> uniform(-1, 1);
  Snapshot snapshot{.box = 12.3456789012345, .time = time, .unwrapped = true};
  for (std::size_t i = 0; i < disks; ++i) {
    snapshot.positions.push_back(40.0 * Vec2{uniform(random), uniform(random)});
    snapshot.steps.push_back(0.1 * Vec2{uniform(random), uniform(random)});
  }
  return snapshot;
}

/// Appends sample frames, each timed by its number, until there are `frames`.
inline void extend(TrajectoryWriter&& writer, std::uint64_t frames) {
  while (writer.frames() < frames) writer.append(sample_frame(writer.frames()));
}

/// Everything that a reader gives for a file.
struct Contents {
  std::vector<Snapshot> frames;
  std::string warnings;
  double resolution = 0;
};

inline Contents read_all(const std::string& name, std::string_view bytes,
                         std::optional<double> box = std::nullopt) {
  const TemporaryFolder folder;
  Contents reading;
  const auto warn = [&](const std::string& line) { reading.warnings += line + '\n'; };
  const auto reader = read_frames(save(folder / name, bytes), {box, warn});
  while (auto frame = reader->next()) reading.frames.push_back(std::move(*frame));
  reading.resolution = reader->resolution();
  return reading;
}

inline std::string refusal(const std::string& name, std::string_view bytes,
                           std::optional<double> box = std::nullopt) {
  return message_of([&] { read_all(name, bytes, box); });
}

inline std::string exported(const std::string& name, const Snapshot& snapshot) {
  const TemporaryFolder folder;
  write_snapshot(folder / name, snapshot);
  return bytes_of(folder / name);
}

inline bool same(const Snapshot& a, const Snapshot& b) {
  return a.sides() == b.sides() && a.species == b.species && a.diameters == b.diameters &&
         a.time == b.time && a.positions == b.positions && a.steps == b.steps &&
         a.unwrapped == b.unwrapped;
}

using Points = std::vector<Vec2>;

}  // namespace activedisks
