#include "model/separate.hpp"

#include <algorithm>
#include <cmath>

#include "model/disk_grid.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace {

/// Dense random starts take a few hundred rounds.
constexpr int max_rounds = 20'000;

double length(Position d) { return std::sqrt(static_cast<double>(dot(d, d))); }

/// Half of what it takes to stretch the separation `d` to `distance`.
Position half_push(Position d, std::int64_t distance) {
  if (d == Position{0, 0}) d = {1, 0};
  const double factor = (static_cast<double>(distance) / length(d) - 1) / 2;
  return vector_cast<std::int64_t>(factor * vector_cast<double>(d));
}

}  // namespace

bool separate(State& state, std::vector<std::uint32_t> suspects, std::int64_t clearance) {
  if (suspects.empty()) return true;
  std::vector<Position>& positions = state.positions;
  DiskGrid grid(state.system, positions);
  std::vector<bool> queued(positions.size());
  std::vector<std::uint32_t> moved;
  const auto shove = [&](std::uint32_t disk, Position push) {
    positions[disk] += push;
    grid.move(disk, positions[disk]);
    if (!queued[disk]) moved.push_back(disk);
    queued[disk] = true;
  };

  std::vector<std::pair<std::uint32_t, Position>> pushes;
  for (int round = 0; round < max_rounds && !suspects.empty(); ++round) {
    for (const std::uint32_t disk : suspects) {
      allow_interruption(disk);
      queued[disk] = false;
      pushes.clear();
      grid.any_overlap(positions[disk], disk, [&](std::uint32_t other, Position d) {
        pushes.emplace_back(other, half_push(d, grid.contact(disk, other) + clearance));
        return false;
      });
      for (const auto& [other, push] : pushes) {
        shove(other, push);
        shove(disk, -1 * push);
      }
    }
    suspects.swap(moved);
    moved.clear();
    std::ranges::sort(suspects);  // Neighbouring ids tend to be close in memory and in space.
  }
  return suspects.empty();
}

std::vector<Overlap> find_overlaps(const State& state, double fatal_distance) {
  const std::vector<Position>& positions = state.positions;
  const DiskGrid grid(state.system, positions);
  std::vector<Overlap> overlaps;
  for (std::uint32_t disk = 0; disk < positions.size(); ++disk) {
    Overlap deepest{disk, DiskGrid::nobody, 1};
    grid.any_overlap(positions[disk], disk, [&](std::uint32_t other, Position d) {
      const double distance = length(d) / grid.contact(disk, other);
      if (other > disk && distance < deepest.distance) deepest = {disk, other, distance};
      return false;
    });
    if (deepest.second != DiskGrid::nobody) overlaps.push_back(deepest);
    if (deepest.distance < fatal_distance) break;
  }
  return overlaps;
}

}  // namespace activedisks
