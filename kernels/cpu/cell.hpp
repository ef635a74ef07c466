#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "activedisks/engine.hpp"
#include "kernels/cpu/slot_grid.hpp"

namespace activedisks::cpu {

/// Arrays of spots have this much spare room, so that vectors may run past their end.
inline constexpr std::uint32_t spare_spots = 8;

/// A disk on its way from one cell to another.
struct Traveller {
  Spot spot;
  Phase phase;
  std::uint32_t id;
};

/// Whether the screen pays in a cell, or a preview would be quicker. Once the account is closed,
/// disks no longer remember their blockers, so it stays closed until the board moves.
class ScreenAccount {
 public:
  bool is_open() const { return balance_ >= 0; }
  void close() { balance_ = -1; }

  /// The weights are measured. The screen saves on every trial, and loses on those that pass it.
  void book(const Counters& turn, std::uint64_t stale_blockers) {
    const auto saved = static_cast<std::int32_t>(7 * turn.trials / 16);
    const auto lost = static_cast<std::int32_t>(turn.accepted + 4 * stale_blockers);
    balance_ = std::min(balance_ + saved - lost, most);
  }

 private:
  /// Enough to outlast a turn's chance.
  static constexpr std::int32_t most = 200;
  std::int32_t balance_ = most;
};

/// The disks that a cell owns, in order of id: four arrays in one allocation.
class Residents {
 public:
  std::uint32_t size() const { return size_; }
  std::uint32_t capacity() const { return capacity_; }

  Spot* spots() const { return reinterpret_cast<Spot*>(memory_.get()); }
  Phase* phases() const { return reinterpret_cast<Phase*>(spots() + capacity_); }
  /// The slot where each disk was last blocked, or nowhere once the disk has left its own slot. So
  /// it is near the disk, and never the disk's own.
  std::uint32_t* blockers() const { return reinterpret_cast<std::uint32_t*>(phases() + capacity_); }
  std::uint32_t* ids() const { return blockers() + capacity_; }

  Traveller operator[](std::uint32_t i) const { return {spots()[i], phases()[i], ids()[i]}; }
  /// The table for places in these arrays, and not for ids.
  SpeciesTable species_by_place(SpeciesTable by_id) const {
    return by_id.has_two_species() ? SpeciesTable{place_for(by_id.first_b), by_id.excess} : by_id;
  }

  void reserve(std::uint32_t disks);
  /// The caller must then `put` a disk in each new place.
  void resize(std::uint32_t disks) { reserve(disks), size_ = disks; }
  void put(std::uint32_t i, const Traveller& disk) {
    spots()[i] = disk.spot;
    phases()[i] = disk.phase;
    blockers()[i] = SlotGrid::nowhere;
    ids()[i] = disk.id;
  }
  /// Both need the room to have been reserved. `push_back` is for the highest id so far.
  void push_back(const Traveller& disk) { put(size_++, disk); }
  void insert(const Traveller& disk);
  void erase(std::uint32_t i);

  /// Gives a closed account a new start.
  void reopen_screen();

  ScreenAccount screen_account;

 private:
  std::uint32_t place_for(std::uint32_t id) const;
  void copy(const Residents& source, std::uint32_t from, std::uint32_t to, std::uint32_t count);

  std::unique_ptr<std::byte[]> memory_;
  std::uint32_t size_ = 0;
  std::uint32_t capacity_ = 0;
};

/// Where a cell's disks are, if another cell could feel them: those in each side's strip, and then
/// the strays, which have left the cell in this sweep.
class Rim {
 public:
  /// Where each of those five parts ends.
  using Ends = std::array<std::uint32_t, 5>;

  std::span<const Spot> side(Side side) const { return part(static_cast<std::size_t>(side)); }
  std::span<const Spot> strays() const { return part(4); }
  std::uint32_t size() const { return ends_.back(); }

  void assign(const Spot* spots, Ends ends);
  /// A spot joins or leaves the parts that it lies in, if any.
  void add(Spot spot, const Outline& outline);
  void remove(Spot spot, const Outline& outline);
  void forget_strays() { ends_[4] = ends_[3]; }

 private:
  std::uint32_t begin(std::size_t k) const { return k == 0 ? 0 : ends_[k - 1]; }
  std::span<const Spot> part(std::size_t k) const {
    return {spots_.data() + begin(k), spots_.data() + ends_[k]};
  }
  void make_room(std::uint32_t size);

  std::vector<Spot> spots_;
  Ends ends_{};
};

/// Only a cell's own turn touches its residents. Other cells read its rim and its leavers, so
/// each disk passes through the cache once a sweep.
struct alignas(64) Cell {
  Rim rim;
  Residents residents;
  /// Those that ended their turn outside the cell. They change owner when the sweep ends.
  std::vector<Traveller> leavers;
  /// Those that came in the last sweep. They join the residents when the next turn begins.
  std::vector<Traveller> arrivals;

  void admit_arrivals() {
    for (const Traveller& disk : arrivals) residents.insert(disk);
    arrivals.clear();
  }
};

struct Neighbour {
  const Cell* cell;
  /// From the corner of the cell whose neighbour it is to its own.
  Point offset;
  /// Its side that faces that cell. Across a corner, either will do.
  Side facing;
};

using Neighbours = std::array<Neighbour, 8>;

}  // namespace activedisks::cpu
