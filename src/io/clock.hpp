#pragma once

// When each frame of a source was taken, and the order in which to read them.

#include <span>

#include "io/frame_source.hpp"

namespace activedisks {

/// A whole number for each frame, in proportion to the time that has passed. Says in `context` what
/// it counts.
std::vector<std::uint64_t> frame_times(std::span<const Stamp> stamps, ReadContext& context);

/// The times that key the random numbers of a start, and so may never change: the first of the
/// step, the time and the frame number that the file has, if it is whole. Otherwise frames are
/// counted, in a GSD file from the last but one.
std::vector<std::uint64_t> start_times(std::span<const Stamp> stamps, bool is_gsd);

/// The places of the frames to use, in order of time. A step that comes again marks a restart,
/// which replaces what was written since. If time starts over, the frames stay as they are.
std::vector<std::size_t> frame_order(std::span<const std::uint64_t> times, ReadContext& context);

}  // namespace activedisks
