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
/// The share of the disks that may be left to global memory, to spare all the rest a larger tile.
constexpr double share_left_out = 0.01;

std::uint32_t largest_free_tile(const BoardView& view) {
  int device = 0;
  int multiprocessors = 0;
  check(cudaGetDevice(&device), "sizing the tiles");
  check(cudaDeviceGetAttribute(&multiprocessors, cudaDevAttrMultiProcessorCount, device),
        "sizing the tiles");
  const std::uint32_t share =
      (view.board.cells_per_colour() + multiprocessors - 1) / multiprocessors;
  const std::uint32_t wanted = std::min(share, resident_warps(view, smallest_tile));
  std::uint32_t bytes = largest_tile;
  while (resident_warps(view, bytes) < wanted) bytes -= kib;
  return bytes;
}

}  // namespace

TileSizer::TileSizer(const BoardView& view, const GpuTuning& tuning)
    : fixed_(tuning.tile.has_value()),
      whole_grid_(view.grid_slots),
      with_halo_((1 + 2.0 * view.board.reach() / view.board.x.least_width()) *
                 (1 + 2.0 * view.board.reach() / view.board.y.least_width())),
      free_bytes_(largest_free_tile(view)),
      bytes_(fixed_ ? *tuning.tile * kib : free_bytes_) {}

std::uint32_t TileSizer::needed_for(std::uint32_t members) const {
  const auto total = static_cast<std::uint32_t>(members * with_halo_);
  return TileLayout(members, total, whole_grid_).needed;
}

void TileSizer::adapt(const Crowding& crowding) {
  if (fixed_) return;
  double disks = 0;
  for (const std::uint32_t some : crowding.disks) disks += some;

  // From the fullest cells down. Those that no tile holds are no reason for a large one.
  double left_out = 0;
  std::uint32_t needed = 0;
  for (std::uint32_t bin = Crowding::bins; bin-- > 0 && left_out <= share_left_out * disks;) {
    needed = needed_for((bin + 1) * Crowding::bin_width);
    if (needed <= largest_tile) left_out += crowding.disks[bin];
  }
  bytes_ = std::max(free_bytes_, (needed + kib - 1) / kib * kib);
}

}  // namespace activedisks::gpu
