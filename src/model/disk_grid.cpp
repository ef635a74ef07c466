#include "model/disk_grid.hpp"

#include <algorithm>
#include <cmath>

namespace activedisks {
namespace {

std::int64_t bins_along(std::int64_t length, std::int64_t range, double wanted) {
  // The two spare ticks absorb the rounding of the bin's edges.
  const std::int64_t bins = std::min(length / (range + 2), static_cast<std::int64_t>(wanted));
  return bins < 3 ? 1 : bins;  // With two bins, the left and right neighbours would be the same.
}

}  // namespace

DiskGrid::Axis::Axis(std::int64_t side, std::int64_t range, double wanted)
    : length(side),
      bins(bins_along(side, range, wanted)),
      bins_per_tick(static_cast<double>(bins) / static_cast<double>(side)),
      range_in_bins(bins == 1 ? 0 : static_cast<double>(range + 2) * bins_per_tick) {}

DiskGrid::DiskGrid(const System& system, std::int32_t skin)
    : species_(system.species()),
      skin_(skin),
      last_disk_(static_cast<std::uint32_t>(system.parameters.disks - 1)),
      x_(system.sides().x, species_.widest_contact() + skin,
         std::sqrt(2.0 * system.parameters.disks * system.sides().aspect())),
      y_(system.sides().y, species_.widest_contact() + skin,
         std::sqrt(2.0 * system.parameters.disks / system.sides().aspect())),
      first_(x_.bins * y_.bins, nobody),
      disks_(std::make_unique_for_overwrite<Entry[]>(system.parameters.disks)) {}

DiskGrid::DiskGrid(const System& system, const std::vector<Position>& positions, std::int32_t skin)
    : DiskGrid(system, skin) {
  for (std::uint32_t disk = 0; disk < positions.size(); ++disk) insert(disk, positions[disk]);
}

void DiskGrid::insert(std::uint32_t disk, Position position) {
  const Position inside = wrapped(position);
  std::uint32_t& first = first_at(inside);
  disks_[disk] = {inside, first};
  first = disk;
}

void DiskGrid::move(std::uint32_t disk, Position position) {
  std::uint32_t* link = &first_at(disks_[disk].position);
  while (*link != disk) link = &disks_[*link].next;
  *link = disks_[disk].next;
  insert(disk, position);
}

}  // namespace activedisks
