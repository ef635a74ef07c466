#include "kernels/cuda/round_planner.hpp"

#include <algorithm>

namespace activedisks::gpu {
namespace {

/// Until the errand ends, or the board moves.
std::uint64_t sweeps_in_one_go(const Errand& errand) {
  return std::min(errand.end - errand.sweep, errand.population->sweeps_in_place(errand.sweep));
}

/// A system that has made its sweeps rests until the round closes, so a long round leaves the
/// device half empty. Short ones spend their time in opening and closing. So a round goes on for as
/// long as two thirds of its disks do.
std::uint64_t length_of_round(const std::vector<Errand*>& errands) {
  std::vector<std::pair<std::uint64_t, std::uint32_t>> sweeps_and_disks;
  std::int64_t going = 0;
  for (const Errand* errand : errands) {
    if (errand->is_swept()) continue;
    sweeps_and_disks.emplace_back(sweeps_in_one_go(*errand), errand->population->view().disks);
    going += errand->population->view().disks;
  }
  std::ranges::sort(sweeps_and_disks);
  const std::int64_t too_few = going * 2 / 3;
  for (const auto& [sweeps, disks] : sweeps_and_disks) {
    going -= disks;
    if (going <= too_few) return sweeps;
  }
  return 0;
}

/// The errands are in order of their needs. A few systems with very full cells are left to global
/// memory, as a few cells of one system are.
std::uint32_t tile_needed_by_most(SweepKind kind, const std::vector<Errand*>& errands) {
  const auto disks_of = [&](const Errand* errand) {
    return errand->population->kind() == kind ? errand->population->view().disks : 0;
  };
  double to_leave_out = 0;
  for (const Errand* errand : errands) to_leave_out += share_left_out * disks_of(errand);
  for (const Errand* errand : errands) {
    if ((to_leave_out -= disks_of(errand)) < 0) return errand->tile_needed;
  }
  return 0;
}

}  // namespace

std::uint32_t RoundPlanner::tile_for(SweepKind kind, const Sweepers& sweepers,
                                     std::uint32_t needed) {
  if (kind.cells != SweepKind::Cells::many) return 0;
  if (tile_) return *tile_ << 10;
  std::uint32_t warps = 0;
  for (const BoardView& view : sweepers.views) warps += view.blocks();
  const TileSizer& sizer = sizers_.try_emplace(kind, kind, device_).first->second;
  return std::max(needed, sizer.largest_free_tile(warps));
}

Round& RoundPlanner::plan(std::vector<Errand*> errands) {
  const std::uint64_t length = length_of_round(errands);
  // A launch lasts as long as its fullest cell, so the systems with the fullest come first.
  std::ranges::stable_sort(errands, std::greater(), &Errand::tile_needed);

  Round& round = round_;
  round.clear();
  for (Errand* errand : errands) {
    const Population& population = *errand->population;
    round.opening.add(errand->opening);
    errand->opening.clear();
    if (!errand->is_swept()) {
      const std::uint64_t sweeps = std::min(length, sweeps_in_one_go(*errand));
      Sweepers& sweepers = round.sweepers[population.kind()];
      sweepers.views.push_back(
          population.prepare(errand->sweep, errand->sweep + sweeps, round.opening));
      sweepers.sweeps = std::max(sweepers.sweeps, sweeps);
      errand->sweep += sweeps;
    }
    if (!errand->is_swept()) continue;
    for (const SampleView& sample : errand->samples)
      round.samplings.push_back(population.sampling(sample, errand->end));
    round.closing.add(errand->closing);
  }
  for (auto& [kind, sweepers] : round.sweepers)
    sweepers.tile_bytes = tile_for(kind, sweepers, tile_needed_by_most(kind, errands));
  return round;
}

}  // namespace activedisks::gpu
