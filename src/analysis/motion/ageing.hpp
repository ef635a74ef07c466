#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "analysis/motion/dynamics.hpp"

namespace activedisks {

/// The MSD and F_s from single time origins, for a state whose motion depends on its age.
class Ageing {
 public:
  /// It takes the selection's options, whatever measurements that has.
  Ageing(std::span<const std::uint64_t> ages, const Selection& selection);

  bool needs(std::uint64_t time) const;
  /// The first time after this one whose frame it needs, or the largest integer.
  std::uint64_t next_time(std::uint64_t time) const;
  /// A frame that it has already seen is ignored.
  void add(const TimedFrame& frame);

  void write_to(Report& report) const;
  void transfer(Archive& archive);

  static std::vector<Curve> curves();

 private:
  std::map<std::uint64_t, Dynamics> by_age_;
  std::optional<std::uint64_t> latest_;
};

}  // namespace activedisks
