#include "kernels/cuda/tile_sizer.hpp"

#include <algorithm>

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {
namespace {

/// Each size needs graphs of its own, so sizes are whole multiples of this.
constexpr std::uint32_t kib = 1024;
constexpr std::uint32_t smallest_tile = GpuTuning::smallest_tile * kib;
constexpr std::uint32_t largest_tile = GpuTuning::largest_tile * kib;

}  // namespace

std::uint32_t tile_needed(const BoardView& view, const Crowding& crowding) {
  // The area of a cell with its halo, over that of the cell.
  const double with_halo = (1 + 2.0 * view.board.reach() / view.board.x.least_width()) *
                           (1 + 2.0 * view.board.reach() / view.board.y.least_width());
  // From the fullest cells down. Those that no tile holds are no reason for a large one.
  double left_out = 0;
  std::uint32_t needed = 0;
  for (std::uint32_t bin = Crowding::bins; bin-- > 0 && left_out <= share_left_out * view.disks;) {
    if (crowding.disks[bin] == 0) continue;
    const std::uint32_t members = (bin + 1) * Crowding::bin_width;
    const auto total = static_cast<std::uint32_t>(members * with_halo);
    const std::uint32_t bytes = TileLayout(members, total, view.grid_slots).needed + sizeof view;
    if (bytes <= largest_tile) needed = bytes, left_out += crowding.disks[bin];
  }
  return (needed + kib - 1) / kib * kib;
}

TileSizer::TileSizer(SweepKind kind, int device) {
  select_device(device);
  check(cudaDeviceGetAttribute(&multiprocessors_, cudaDevAttrMultiProcessorCount, device),
        "sizing the tiles");
  for (std::uint32_t bytes = smallest_tile; bytes <= largest_tile; bytes += kib)
    resident_warps_.push_back(resident_warps(kind, bytes));
}

std::uint32_t TileSizer::largest_free_tile(std::uint32_t warps) const {
  const std::uint32_t share = (warps + multiprocessors_ - 1) / multiprocessors_;
  const std::uint32_t wanted = std::min(share, resident_warps_.front());
  const auto sizes =
      std::ranges::count_if(resident_warps_, [&](std::uint32_t held) { return held >= wanted; });
  return smallest_tile + static_cast<std::uint32_t>(sizes - 1) * kib;
}

}  // namespace activedisks::gpu
