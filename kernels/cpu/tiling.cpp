#include "kernels/cpu/tiling.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace activedisks::cpu {
namespace {

CellIndex direction_of(const Neighbour& neighbour) {
  const auto sign = [](std::int32_t x) { return (x > 0 ? 1 : 0) - (x < 0 ? 1 : 0); };
  return {sign(neighbour.offset.x), sign(neighbour.offset.y)};
}

/// Merges keys[0, middle) and keys[middle, size). Ids interleave at random, so it has no branches.
void merge_runs(std::vector<std::uint64_t>& keys, std::size_t middle) {
  thread_local std::vector<std::uint64_t> first;
  first.assign(keys.begin(), keys.begin() + static_cast<std::ptrdiff_t>(middle));
  const std::uint64_t* a = first.data();
  const std::uint64_t* b = keys.data() + middle;
  std::uint64_t* out = keys.data();
  while (a != first.data() + middle && b != keys.data() + keys.size()) {
    const std::size_t take_a = *a < *b ? 1 : 0;
    *out++ = std::min(*a, *b);
    a += take_a;
    b += 1 - take_a;
  }
  std::copy(a, std::as_const(first).data() + middle, out);
}

}  // namespace

Tiling::Tiling(const Board& board, Position shift, std::span<Winding> windings)
    : board_(board), shift_(shift), cells_(board.cells()), windings_(windings) {
  for (std::int32_t i = -1; i <= board.x.cells; ++i) widths_.push_back(board.x.width(i));
  for (std::int32_t i = -1; i <= board.y.cells; ++i) heights_.push_back(board.y.width(i));
}

Neighbours Tiling::neighbours(CellIndex index) const {
  const CellIndex before = board_.wrapped(index - CellIndex{1, 1});
  const CellIndex after = board_.wrapped(index + CellIndex{1, 1});
  const Point back = -1 * size(index - CellIndex{1, 1});
  const Point on = size(index);
  const auto at = [&](std::int32_t x, std::int32_t y) { return &cells_[board_.number({x, y})]; };
  return {{{at(before.x, before.y), back, Side::top},
           {at(index.x, before.y), {0, back.y}, Side::top},
           {at(after.x, before.y), {on.x, back.y}, Side::top},
           {at(before.x, index.y), {back.x, 0}, Side::right},
           {at(after.x, index.y), {on.x, 0}, Side::left},
           {at(before.x, after.y), {back.x, on.y}, Side::bottom},
           {at(index.x, after.y), {0, on.y}, Side::bottom},
           {at(after.x, after.y), on, Side::bottom}}};
}

template <class Visit>
void Tiling::for_each_place(const State& state, Range ids, Visit visit) const {
  Place place{};
  Position origin{};
  Point room{};
  for (std::uint32_t id = ids.begin; id < ids.end; ++id) {
    // A start numbers its disks by place, so most lie in the cell of the one before.
    const Position offset = state.positions[id] - origin;
    if (offset.x >= 0 && offset.x < room.x && offset.y >= 0 && offset.y < room.y) {
      place.point = vector_cast<std::int32_t>(offset);
    } else {
      place = board_.place(state.positions[id], shift_);
      origin = state.positions[id] - vector_cast<std::int64_t>(place.point);
      room = size(place.cell);
    }
    visit(id, board_.number(place.cell), place);
  }
}

std::vector<std::uint32_t> Tiling::census(const State& state, Range ids) const {
  std::vector<std::uint32_t> sizes(cells_.size());
  for_each_place(state, ids, [&](std::uint32_t, std::uint32_t cell, Place) { ++sizes[cell]; });
  return sizes;
}

void Tiling::fill(const State& state, Range ids, std::vector<std::uint32_t> next) {
  const Outline any = outline({0, 0});
  for_each_place(state, ids, [&](std::uint32_t id, std::uint32_t cell, Place place) {
    const Spot spot = any.spot(place.point, board_.species.of(id));
    cells_[cell].residents.put(next[cell]++, {spot, state.phases[id], id});
    windings_[id] = place.winding;
  });
}

void Tiling::fill(std::uint32_t number, const Tiling& old) {
  const CellIndex index = board_.index(number);
  const Bounds bounds = widened(size(index), 0);
  const Position slide = shift_ - old.shift_;
  thread_local std::vector<Traveller> found;
  thread_local std::vector<std::uint64_t> keys;  // The id above the index into `found`.
  keys.clear();

  const auto take_from = [&](const Neighbour& source) {
    const CellIndex direction = direction_of(source);
    const Position corner = vector_cast<std::int64_t>(source.offset) - slide;
    const Point source_size = size(index + direction);
    if (corner.x >= bounds.size.x || corner.x + source_size.x <= 0 || corner.y >= bounds.size.y ||
        corner.y + source_size.y <= 0) {
      return;
    }
    const Spot offset = Spot::of(vector_cast<std::int32_t>(corner));
    const Zone there = outline(index).whole() - offset;
    const Residents& residents = source.cell->residents;

    const std::size_t before = keys.size();
    keys.resize(before + residents.size());
    std::size_t end = before;
    for (std::uint32_t i = 0; i < residents.size(); ++i) {
      keys[end] = i;
      end += there.contains(residents.spots()[i]) ? 1 : 0;
    }
    keys.resize(end);
    found.resize(end);
    const Winding image = board_.image(index + direction);
    for (std::size_t j = before; j < end; ++j) {
      found[j] = residents[keys[j]];
      found[j].spot = found[j].spot + offset;
      keys[j] = std::uint64_t{found[j].id} << 32 | j;
      if (image != Winding{0, 0}) windings_[found[j].id] -= image;
    }
    merge_runs(keys, before);
  };
  // A shift is less than a cell, so this cell lies within the nine old ones round it.
  take_from({.cell = &old.cells_[number]});
  std::ranges::for_each(old.neighbours(index), take_from);

  Residents& residents = cells_[number].residents;
  residents.reserve(keys.size());
  for (const std::uint64_t key : keys) residents.push_back(found[key & 0xFFFFFFFF]);
}

void Tiling::receive_leavers(std::uint32_t number) {
  const CellIndex index = board_.index(number);
  Cell& cell = cells_[number];
  cell.rim.forget_strays();
  const Zone whole = outline(index).whole();
  for (const Neighbour& source : neighbours(index)) {
    for (Traveller disk : source.cell->leavers) {
      if (!(whole - Spot::of(source.offset)).contains(disk.spot)) continue;
      disk.spot = disk.spot + Spot::of(source.offset);
      const Winding image = board_.image(index + direction_of(source));
      if (image != Winding{0, 0}) windings_[disk.id] -= image;
      cell.arrivals.push_back(disk);
      cell.rim.add(disk.spot, outline(index));
    }
  }
  cell.residents.reserve(cell.residents.size() + cell.arrivals.size());
}

void Tiling::copy_out(std::uint32_t number, const Leg& leg, Sample& sample) const {
  const Position origin = shift_ + board_.corner(board_.index(number));
  const Outline frame = outline(board_.index(number));
  const int stride_bits = std::countr_zero(leg.stride);
  const auto wanted = [&](std::uint32_t id) { return (id & (leg.stride - 1)) == 0; };
  const auto copy = [&](const Traveller& disk) {
    const std::uint32_t i = disk.id >> stride_bits;
    sample.positions[i] = board_.position(origin, frame.point(disk.spot), windings_[disk.id]);
    if (leg.with_phases) sample.phases[i] = disk.phase;
  };
  const Cell& cell = cells_[number];
  // First a list, without branches, so that the cache misses of the copies overlap.
  thread_local std::vector<std::uint32_t> places;
  places.resize(cell.residents.size());
  std::size_t count = 0;
  std::uint32_t* const list = places.data();
  for (std::uint32_t i = 0; i < cell.residents.size(); ++i) {
    list[count] = i;
    count += wanted(cell.residents.ids()[i]) ? 1 : 0;
  }
  for (const std::uint32_t i : std::span(places).first(count)) copy(cell.residents[i]);
  for (const Traveller& disk : cell.arrivals) {
    if (wanted(disk.id)) copy(disk);
  }
}

}  // namespace activedisks::cpu
