#include "kernels/cpu/cell.hpp"

#include <algorithm>
#include <cstring>

namespace activedisks::cpu {

void Residents::copy(const Residents& source, std::uint32_t from, std::uint32_t to,
                     std::uint32_t count) {
  if (count == 0) return;
  std::memmove(spots() + to, source.spots() + from, count * sizeof(Spot));
  std::memmove(phases() + to, source.phases() + from, count * sizeof(Phase));
  std::memmove(blockers() + to, source.blockers() + from, count * sizeof(std::uint32_t));
  std::memmove(ids() + to, source.ids() + from, count * sizeof(std::uint32_t));
}

void Residents::reserve(std::uint32_t disks) {
  if (disks <= capacity_) return;
  constexpr std::size_t bytes_per_disk = sizeof(Spot) + sizeof(Phase) + 2 * sizeof(std::uint32_t);
  Residents larger;
  larger.capacity_ = disks + disks / 32 + 1;
  // A vector that runs past the spots reads the arrays behind them, or this padding.
  larger.memory_ = std::make_unique_for_overwrite<std::byte[]>(larger.capacity_ * bytes_per_disk +
                                                               spare_spots * sizeof(Spot));
  larger.size_ = size_;
  larger.copy(*this, 0, 0, size_);
  *this = std::move(larger);
}

std::uint32_t Residents::place_for(std::uint32_t id) const {
  return static_cast<std::uint32_t>(std::lower_bound(ids(), ids() + size_, id) - ids());
}

void Residents::insert(const Traveller& disk) {
  const std::uint32_t i = place_for(disk.id);
  copy(*this, i, i + 1, size_++ - i);
  put(i, disk);
}

void Residents::erase(std::uint32_t i) { copy(*this, i + 1, i, --size_ - i); }

void Rim::resize(std::uint32_t size) {
  size_ = size;
  if (size == 0 || spots_.size() >= size + spare_spots) return;
  spots_.reserve(size + size / 8 + spare_spots);
  spots_.resize(spots_.capacity());
}

void Rim::assign(const Spot* spots, Ends ends) {
  ends_ = ends;
  resize(ends[3]);
  std::copy_n(spots, size_, spots_.begin());
}

void Rim::add_stray(Spot spot) {
  resize(size_ + 1);
  spots_[size_ - 1] = spot;
}

}  // namespace activedisks::cpu
