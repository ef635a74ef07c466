#include "model/disk_grid.hpp"

#include <algorithm>
#include <cmath>

namespace activedisks {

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
