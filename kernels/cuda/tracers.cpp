#include "kernels/cuda/tracers.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

namespace activedisks::gpu {
namespace {

/// Five lags a decade, up to the longest run.
constexpr std::size_t most_origins = 80;

}  // namespace

TracerFrames::TracerFrames(const Parameters& model, Arrays& memory)
    : all_disks_{model.disks, model.disks_b()}, memory_(memory) {}

void TracerFrames::check_use(const Tracking& tracking) const {
  if (!std::has_single_bit(tracking.stride) || (stride_ != 0 && tracking.stride != stride_)) {
    throw std::invalid_argument("the tracers' stride must be one power of two throughout");
  }
  if (tracking.use.origins.size() > most_origins || frames_.contains(tracking.use.time)) {
    throw std::invalid_argument("a frame needs a time of its own, and at most 80 origins");
  }
  for (const std::uint64_t origin : tracking.use.origins) frame_at(origin);
}

std::span<const DisplacementSums> TracerFrames::order(const Tracking& tracking, Courier& courier,
                                                      Errand& errand) {
  Vec2* const frame = add_frame(tracking);
  const auto stride_bits = static_cast<std::uint32_t>(std::countr_zero(stride_));
  errand.samples.push_back({.stride_bits = stride_bits, .tracers = frame});

  const TracerGroups groups = groups_of(stride_);
  const std::size_t count = tracking.use.origins.size() * groups.count();
  memory_.grow(sums_, count);
  DisplacementSums* sums = sums_.data();
  for (const std::uint64_t origin : tracking.use.origins) {
    errand.closing.comparisons.push_back({groups, frame, frame_at(origin).tracers, sums});
    sums += groups.count();
  }

  std::erase_if(frames_, [&](const auto& entry) {
    const bool spent = entry.second.needed_until <= tracking.use.time;
    if (spent) idle_.push_back(entry.second.tracers);
    return spent;
  });
  return courier.download(sums_.data(), count, errand.closing);
}

void TracerFrames::upload(const Tracking& tracking, std::span<const Vec2> frame, Courier& courier,
                          Opening& opening) {
  check_use(tracking);
  if (frame.size() != groups_of(tracking.stride).disks) {
    throw std::invalid_argument("a frame needs one position for each tracer");
  }
  courier.upload(frame, add_frame(tracking), opening);
}

std::span<const Vec2> TracerFrames::download(std::uint64_t time, Courier& courier,
                                             Closing& closing) const {
  const Vec2* tracers = frame_at(time).tracers;
  return courier.download(tracers, groups_of(stride_).disks, closing);
}

TracerGroups TracerFrames::groups_of(std::uint32_t stride) const {
  return all_disks_.every(stride);
}

const TracerFrames::Frame& TracerFrames::frame_at(std::uint64_t time) const {
  const auto found = frames_.find(time);
  if (found == frames_.end()) throw std::invalid_argument("no frame is kept for that time origin");
  return found->second;
}

Vec2* TracerFrames::add_frame(const Tracking& tracking) {
  stride_ = tracking.stride;
  // A run needs about seven more frames for each decade of its length, so this is rare.
  if (idle_.empty()) idle_.push_back(memory_.allocate<Vec2>(groups_of(stride_).disks));
  Vec2* const tracers = idle_.back();
  idle_.pop_back();
  frames_[tracking.use.time] = {tracers, tracking.use.needed_until};
  return tracers;
}

}  // namespace activedisks::gpu
