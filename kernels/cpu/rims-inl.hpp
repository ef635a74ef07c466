// How cells see each other: each publishes its rim after its turn, and reads its neighbours'
// before.

#if defined(ACTIVEDISKS_RIMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_RIMS_INL
#undef ACTIVEDISKS_RIMS_INL
#else
#define ACTIVEDISKS_RIMS_INL
#endif

#include <bit>

#include "kernels/cpu/lanes-inl.hpp"
#include "kernels/cpu/tiling.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// Copies the spots that are within `zone`, or else those that are not, moved by `offset`. Returns
/// the end of the copies.
template <bool inside>
HWY_INLINE Spot* copy_spots(std::span<const Spot> spots, Zone zone, Spot offset, Spot* out) {
  const auto copy = [&](std::size_t first, std::size_t count) HWY_ATTR {
    const std::uint64_t in_zone = within(&spots[first], zone);
    const std::uint64_t chosen = (inside ? in_zone : ~in_zone) & first_bits(count);
    copy_chosen(&spots[first], chosen, offset, out);
    out += std::popcount(chosen);
  };
  const std::size_t left_over = spots.size() % spots_per_vector;
  const std::size_t whole = spots.size() - left_over;
  HWY_UNROLL(2)
  for (std::size_t i = 0; i < whole; i += spots_per_vector) copy(i, spots_per_vector);
  if (left_over != 0) copy(whole, left_over);
  return out;
}

/// The neighbours' disks that are within reach.
HWY_NOINLINE inline std::span<const Spot> gather_halo(const Turn& turn, Scratch& scratch) {
  const Neighbours neighbours = turn.tiling.neighbours(turn.index);
  std::size_t most = 0;
  for (const Neighbour& neighbour : neighbours) most += neighbour.cell->rim.size();
  Spot* const halo = scratch.spots(most);
  Spot* end = halo;
  const Zone reachable = turn.outline.reachable();
  for (const auto& [cell, corner, facing] : neighbours) {
    const Spot offset = Spot::of(corner);
    end = copy_spots<true>(cell->rim.side(facing), reachable - offset, offset, end);
    end = copy_spots<true>(cell->rim.strays(), reachable - offset, offset, end);
  }
  return {halo, end};
}

/// Moves the rim's strays from the residents to the leavers.
inline void evict_strays(Cell& cell) {
  cell.leavers.clear();
  for (const Spot stray : cell.rim.strays()) {
    const Spot* spots = cell.residents.spots();
    const Zone there{stray.unmarked(), stray.unmarked()};
    std::uint32_t i = 0;
    while (within(spots + i, there) == 0) i += spots_per_vector;
    i += std::countr_zero(within(spots + i, there));
    cell.leavers.push_back(cell.residents[i]);
    cell.residents.erase(i);
  }
}

/// Brings the rim up to date from a log that has every move near the edges.
inline void patch_rim(Cell& cell, const Outline& outline, const MoveLog& log) {
  const Zone deep_core = outline.deep_core();
  for (const auto& [from, to] : log.moves()) {
    if (deep_core.contains(to)) continue;
    cell.rim.remove(from, outline);
    cell.rim.add(to, outline);
  }
  evict_strays(cell);
}

/// Finds the rim afresh.
HWY_NOINLINE inline void survey(Cell& cell, const Outline& outline, Scratch& scratch) {
  const std::span<const Spot> all{cell.residents.spots(), cell.residents.size()};
  // In a narrow cell, one disk may be in all four strips.
  Spot* const room = scratch.spots(5 * all.size());
  const std::span<const Spot> outer{room, copy_spots<false>(all, outline.core(), {}, room)};

  Spot* const found = room + outer.size();
  Spot* end = found;
  Rim::Ends ends;
  for (const Side side : {Side::left, Side::right, Side::bottom, Side::top}) {
    end = copy_spots<true>(outer, outline.strip(side), {}, end);
    ends[static_cast<std::size_t>(side)] = end - found;
  }
  ends.back() = copy_spots<false>(outer, outline.whole(), {}, end) - found;
  cell.rim.assign(found, ends);
  evict_strays(cell);
}

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
