#include "analysis/motion/origins.hpp"

#include <fmt/format.h>

#include <stdexcept>

#include "activedisks/errors.hpp"

namespace activedisks {

void check_frame_order(std::uint64_t earlier_time, std::size_t earlier_disks, std::uint64_t time,
                       std::size_t disks) {
  if (time <= earlier_time) {
    throw InputError(fmt::format(
        "motion needs increasing times, but a frame at {} follows one at {}", time, earlier_time));
  }
  if (disks != earlier_disks) {
    throw InputError(
        fmt::format("motion needs the same disks in every frame, but one of {} follows one of {}",
                    disks, earlier_disks));
  }
}

void Origins::add(std::uint64_t time, std::span<const Vec2> positions, const Pairing& pairing,
                  LagAverages& averages) {
  begin_frame(time, positions.size());
  for (const auto& [origin, frame] : frames_) {
    if (!pairing.compares(origin, time)) continue;
    if (frame.size() != disks_) throw std::logic_error("a time origin has not been filled in");
    averages.add(origin, time - origin, frame, positions);
  }
  end_frame(positions, pairing);
}

void Origins::add(std::uint64_t time, std::uint64_t disks, std::span<const DisplacementSums> sums,
                  const Pairing& pairing, LagAverages& averages) {
  begin_frame(time, disks);
  const TracerGroups groups = averages.groups_of(disks);
  for (const auto& [origin, frame] : frames_) {
    if (!pairing.compares(origin, time)) continue;
    if (sums.size() < groups.count()) throw std::invalid_argument("a time origin has no sums");
    averages.add(origin, time - origin, groups, sums.first(groups.count()));
    sums = sums.subspan(groups.count());
  }
  end_frame({}, pairing);
}

void Origins::begin_frame(std::uint64_t time, std::uint64_t disks) {
  if (latest_time_) check_frame_order(*latest_time_, disks_, time, disks);
  if (disks == 0) throw InputError("motion needs at least one disk");
  latest_time_ = time;
  disks_ = disks;
}

void Origins::end_frame(std::span<const Vec2> positions, const Pairing& pairing) {
  const std::uint64_t time = *latest_time_;
  std::erase_if(frames_, [&](const auto& entry) { return !pairing.needs(entry.first, time); });
  if (pairing.needs(time, time)) frames_[time].assign(positions.begin(), positions.end());
}

void Origins::transfer(Archive& archive) {
  archive(latest_time_, disks_, frames_);
  for (const auto& [origin, frame] : frames_) {
    Archive::require(latest_time_ && origin <= *latest_time_ && frame.size() == disks_);
  }
}

}  // namespace activedisks
