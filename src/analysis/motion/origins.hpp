#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/vec2.hpp"
#include "analysis/motion/lag_averages.hpp"

namespace activedisks {

/// Which pairs of frames are compared.
class Pairing {
 public:
  virtual ~Pairing() = default;
  virtual bool compares(std::uint64_t origin, std::uint64_t time) const = 0;
  /// Whether a frame after `time` may yet be compared with this origin.
  virtual bool needs(std::uint64_t origin, std::uint64_t time) const = 0;
};

/// The earlier frames that are still needed as time origins.
class Origins {
 public:
  /// Measures a frame from each of its origins, and keeps it if it is one itself.
  void add(std::uint64_t time, std::span<const Vec2> positions, const Pairing& pairing,
           LagAverages& averages);
  /// The same from its sums, by origin and then by group. What it keeps is an empty frame.
  void add(std::uint64_t time, std::uint64_t disks, std::span<const DisplacementSums> sums,
           const Pairing& pairing, LagAverages& averages);

  std::size_t size() const { return frames_.size(); }
  std::map<std::uint64_t, std::vector<Vec2>>& frames() { return frames_; }
  void transfer(Archive& archive);

 private:
  void begin_frame(std::uint64_t time, std::uint64_t disks);
  void end_frame(std::span<const Vec2> positions, const Pairing& pairing);

  std::optional<std::uint64_t> latest_time_;
  std::uint64_t disks_ = 0;
  std::map<std::uint64_t, std::vector<Vec2>> frames_;
};

/// Throws InputError unless a frame of `disks` disks at `time` can follow the other.
void check_frame_order(std::uint64_t earlier_time, std::size_t earlier_disks, std::uint64_t time,
                       std::size_t disks);

}  // namespace activedisks
