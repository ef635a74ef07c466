#include "kernels/cpu/cell.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

namespace activedisks::cpu {

void Residents::copy(const Residents& source, std::uint32_t from, std::uint32_t to,
                     std::uint32_t count) {
  if (count == 0) return;
  std::memmove(spots() + to, source.spots() + from, count * sizeof(Spot));
  std::memmove(phases() + to, source.phases() + from, count * sizeof(Phase));
  if (screen_account.is_open())
    std::memmove(blockers() + to, source.blockers() + from, count * sizeof(std::uint32_t));
  std::memmove(ids() + to, source.ids() + from, count * sizeof(std::uint32_t));
}

void Residents::reserve(std::uint32_t disks) {
  if (disks <= capacity_) return;
  constexpr std::size_t bytes_per_disk = sizeof(Spot) + sizeof(Phase) + 2 * sizeof(std::uint32_t);
  Residents larger;
  larger.capacity_ = disks + disks / 32 + 1;
  // A run of vectors that goes past the spots reads the arrays behind them, or this padding.
  constexpr std::size_t padding = 64 * sizeof(Spot);
  larger.memory_ =
      std::make_unique_for_overwrite<std::byte[]>(larger.capacity_ * bytes_per_disk + padding);
  larger.size_ = size_;
  larger.screen_account = screen_account;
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

void Residents::reopen_screen() {
  if (screen_account.is_open()) return;
  screen_account = {};
  std::fill_n(blockers(), size_, SlotGrid::nowhere);
}

namespace {

/// A bit for each part of the rim that a spot lies in.
unsigned parts_with(Spot spot, const Outline& outline) {
  if (!outline.whole().contains(spot)) return 1U << 4;
  const auto bit = [&](Side side) {
    return (outline.strip(side).contains(spot) ? 1U : 0U) << static_cast<int>(side);
  };
  return bit(Side::left) | bit(Side::right) | bit(Side::bottom) | bit(Side::top);
}

}  // namespace

void Rim::make_room(std::uint32_t size) {
  if (size == 0 || spots_.size() >= size + spare_spots) return;
  spots_.reserve(size + size / 8 + spare_spots);
  spots_.resize(spots_.capacity());
}

void Rim::assign(const Spot* spots, Ends ends) {
  ends_ = ends;
  make_room(size());
  std::copy_n(spots, size(), spots_.begin());
}

void Rim::add(Spot spot, const Outline& outline) {
  for (unsigned parts = parts_with(spot, outline); parts != 0; parts &= parts - 1) {
    const int part = std::countr_zero(parts);
    make_room(size() + 1);
    // Each later part makes way, by moving its first spot to its end.
    for (int k = 4; k > part; --k) spots_[ends_[k]++] = spots_[ends_[k - 1]];
    spots_[ends_[part]++] = spot;
  }
}

void Rim::remove(Spot spot, const Outline& outline) {
  for (unsigned parts = parts_with(spot, outline); parts != 0; parts &= parts - 1) {
    const int first = std::countr_zero(parts);
    std::size_t hole =
        std::find(spots_.begin() + begin(first), spots_.end(), spot) - spots_.begin();
    // Each part from there on fills the hole with its last spot.
    for (int k = first; k < 5; ++k) {
      spots_[hole] = spots_[--ends_[k]];
      hole = ends_[k];
    }
  }
}

}  // namespace activedisks::cpu
