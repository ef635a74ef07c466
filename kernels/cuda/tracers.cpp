#include "kernels/cuda/tracers.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>

#include "kernels/cuda/kernels.hpp"

namespace activedisks::gpu {
namespace {

/// Five lags a decade, up to the longest run.
constexpr std::size_t most_origins = 80;

}  // namespace

TracerFrames::TracerFrames(const Parameters& model, DeviceMemory& memory)
    : all_disks_{model.disks, model.disks_b()},
      memory_(memory),
      sums_(most_origins * 2 * TracerGroups::most, Engine::max_light_legs, memory) {}

void TracerFrames::check_use(const Tracking& tracking) const {
  if (!std::has_single_bit(tracking.stride) || (stride_ != 0 && tracking.stride != stride_)) {
    throw std::invalid_argument("the tracers' stride must be one power of two throughout");
  }
  if (tracking.use.origins.size() > most_origins || frames_.contains(tracking.use.time)) {
    throw std::invalid_argument("a frame needs a time of its own, and at most 80 origins");
  }
  for (const std::uint64_t origin : tracking.use.origins) frame_at(origin);
}

void TracerFrames::enqueue(const Tracking& tracking, const Population& population,
                           std::uint64_t sweep, cudaStream_t stream) {
  Vec2* const frame = add_frame(tracking);
  const auto stride_bits = static_cast<std::uint32_t>(std::countr_zero(stride_));
  population.enqueue_copy_out(TracerSample{stride_bits, frame}, sweep, stream);

  const std::vector<std::uint64_t>& origins = tracking.use.origins;
  Pairs pairs{.groups = groups_of(stride_), .frame = frame};
  for (std::size_t first = 0; first < origins.size(); first += Pairs::most_origins) {
    const auto count = std::min<std::size_t>(origins.size() - first, Pairs::most_origins);
    for (std::size_t k = 0; k < count; ++k) pairs.origins[k] = frame_at(origins[first + k]).tracers;
    pairs.sums = sums_.device() + first * pairs.groups.count();
    compare_frames(pairs, count, stream);
  }
  sums_.enqueue_download(origins.size() * pairs.groups.count(), stream);

  std::erase_if(frames_, [&](const auto& entry) {
    const bool spent = entry.second.needed_until <= tracking.use.time;
    if (spent) idle_.push_back(entry.second.tracers);
    return spent;
  });
}

std::vector<DisplacementSums> TracerFrames::take(const Tracking& tracking) {
  const auto sums = sums_.take(tracking.use.origins.size() * groups_of(stride_).count());
  return {sums.begin(), sums.end()};
}

void TracerFrames::keep(const Tracking& tracking, std::span<const Vec2> frame,
                        cudaStream_t stream) {
  check_use(tracking);
  if (frame.size() != groups_of(tracking.stride).disks) {
    throw std::invalid_argument("a frame needs one position for each tracer");
  }
  copy_now(add_frame(tracking), frame.data(), frame.size(), cudaMemcpyHostToDevice, stream);
}

std::vector<Vec2> TracerFrames::fetch(std::uint64_t time, cudaStream_t stream) const {
  const Vec2* tracers = frame_at(time).tracers;
  std::vector<Vec2> frame(groups_of(stride_).disks);
  copy_now(frame.data(), tracers, frame.size(), cudaMemcpyDeviceToHost, stream);
  return frame;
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
