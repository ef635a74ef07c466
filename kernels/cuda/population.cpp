#include "kernels/cuda/population.hpp"

#include <algorithm>
#include <limits>

namespace activedisks::gpu {
namespace {

constexpr std::uint64_t unlimited = std::numeric_limits<std::uint64_t>::max();

/// The sizes of a board's arrays, which are enough for any arrangement of the disks.
struct Room {
  Room(std::uint64_t disks, const Board& board) {
    // In a narrow cell a disk can be near both sides at once, and in the halos of four cells.
    const bool narrow = std::min(board.x.least_width(), board.y.least_width()) < 2U * board.reach();
    rim_room = narrow ? 2 : 1;
    rims = 2 * disks * rim_room;
    const std::int32_t before_corner = -(-board.reach() >> slot_bits);
    const auto slots_along = [&](const Axis& axis) -> std::uint32_t {
      return before_corner + ((axis.width(0) + board.reach()) >> slot_bits) + 1;
    };
    grid_pitch = slots_along(board.x);
    grid_origin = before_corner * (grid_pitch + 1) + slot_overhang;
    grid_slots = (grid_pitch * slots_along(board.y) + slot_overhang + 4) / 4 * 4;

    // A cell of fewer points than this fits in any tile.
    std::uint32_t fewest = 1;
    while (TileLayout(fewest, fewest, grid_slots).needed <=
           beside_view(GpuTuning::smallest_tile << 10))
      ++fewest;
    const std::uint64_t points = disks * rim_room * rim_room;
    const std::uint64_t crowded_cells =
        std::min<std::uint64_t>(board.cells_per_colour(), points / fewest);
    spare_points = crowded_cells == 0 ? 0 : points + crowded_cells;
    spare_slots = std::min(points * slots_per_point, crowded_cells * grid_slots) +
                  slot_overhang * crowded_cells;
  }

  std::uint32_t rim_room;
  std::uint64_t rims;
  std::uint32_t grid_pitch;
  std::uint32_t grid_origin;
  std::uint32_t grid_slots;
  std::uint64_t spare_points;
  std::uint64_t spare_slots;
};

/// Puts a copy of an array on the device.
struct Uploader {
  Arrays& memory;
  Courier& courier;
  Opening& opening;

  template <class Items>
  auto* operator()(const Items& items) const {
    using Item = typename Items::value_type;
    Item* const array = memory.allocate<Item>(items.size());
    courier.upload<Item>(items, array, opening);
    return array;
  }
};

Filter upload_filter(const System& system, const Uploader& upload) {
  const OwnedFilter owned(system);
  Filter filter = *owned;
  if (!filter.solids.has_obstacles()) return filter;
  filter.solids.starts = upload(owned.solids().starts());
  filter.solids.entries = upload(owned.solids().entries());
  filter.solids.capsules = upload(owned.solids().capsules());
  return filter;
}

void lay_out_board(BoardView& view, const Board& board, const GpuTuning& tuning,
                   const Uploader& upload) {
  Arrays& memory = upload.memory;
  const std::size_t disks = view.disks;
  const Room room(disks, board);

  view.board = board;
  view.marks = Marks::of(board.species.has_two_sizes());
  for (const int k : {0, 1}) {
    const Axis& axis = k == 0 ? board.x : board.y;
    std::vector<std::int32_t> widths;
    std::vector<std::int64_t> edges;
    for (std::int32_t i = 0; i < axis.cells; ++i) {
      widths.push_back(axis.width(i));
      edges.push_back(axis.edge(i));
    }
    view.widths[k] = upload(widths);
    view.edges[k] = upload(edges);
  }
  view.cells = memory.allocate<Cell>(2 * std::size_t{board.cells()});
  view.points = memory.allocate<Point>(2 * disks);
  view.phases = memory.allocate<Phase>(2 * disks);
  view.ids = memory.allocate<std::uint32_t>(2 * disks);
  view.links = memory.allocate<std::uint32_t>(2 * disks);
  for (Global<Point>& rims : view.rims) rims = memory.allocate<Point>(room.rims);
  view.rim_room = room.rim_room;
  view.filled = memory.allocate<std::uint32_t>(2);
  view.windings = memory.allocate<Winding>(disks);
  view.queues = memory.allocate<CellIndex>(board.cells());
  view.crowded = tuning.crowded_first ? disks / board.cells() : disks;
  view.crowding = memory.allocate<Crowding>(1);
  view.grid_pitch = room.grid_pitch;
  view.grid_origin = room.grid_origin;
  view.grid_slots = room.grid_slots;
  view.spare = {memory.allocate<Point>(room.spare_points),
                memory.allocate<std::uint32_t>(room.spare_points),
                memory.allocate<std::uint32_t>(room.spare_slots)};
}

}  // namespace

Population::Population(const State& state, std::optional<Board> board, const GpuTuning& tuning,
                       const std::uint32_t* poisson, Arrays& memory, Courier& courier,
                       Opening& opening)
    : first_{state.system.random_key, state.sweep} {
  const Uploader upload{memory, courier, opening};
  staging_ = {.positions = upload(state.positions), .phases = upload(state.phases)};
  view_ = {.disks = static_cast<std::uint32_t>(state.positions.size()),
           .rule = make_rule(state.system.parameters),
           .filter = upload_filter(state.system, upload),
           .species = state.system.species(),
           .poisson = poisson,
           .clocks = upload(std::vector(turns, Clock{first_, colour_order(first_)})),
           .totals = memory.allocate<Totals>(1)};
  if (board) {
    lay_out_board(view_, *board, tuning, upload);
    deal(first_.sweep, opening);
  } else {
    view_.free_positions = upload(state.positions);
    view_.phases = upload(state.phases);
  }
  kind_ = SweepKind::of(view_);
}

BoardView Population::view_during(std::uint64_t sweep) const {
  BoardView view = view_;
  if (!view.is_free()) view.shift = view.board.shift({first_.key, sweep});
  return view;
}

std::uint64_t Population::latest_before(std::uint64_t sweep) const {
  return sweep > first_.sweep ? sweep - 1 : sweep;
}

void Population::deal(std::uint64_t sweep, Opening& opening) const {
  const BoardView view = view_during(sweep);
  opening.transfers.push_back(Transfer::clearing(view.cells, 2 * std::size_t{view.board.cells()}));
  opening.transfers.push_back(Transfer::clearing(view.filled, 2));
  opening.transfers.push_back(Transfer::clearing(view.crowding, 1));
  const std::uint32_t other = generation_of(sweep) ^ 1;
  opening.dealings.push_back({view, other, staging_.positions.get(), staging_.phases.get()});
  opening.regroupings.push_back({view, other});
}

std::uint64_t Population::sweeps_in_place(std::uint64_t sweep) const {
  if (kind_.cells != SweepKind::Cells::many) return unlimited;
  return view_.board.shift_period() - sweep % view_.board.shift_period();
}

bool Population::is_dealt_within(std::uint64_t sweep, std::uint64_t end) const {
  const std::uint64_t latest = latest_before(sweep);
  return sweeps_in_place(latest) < end - latest;
}

BoardView Population::prepare(std::uint64_t sweep, std::uint64_t end, Opening& opening) const {
  if (is_dealt_within(sweep, sweep + 1)) {
    opening.samplings.push_back(sampling(staging_, sweep));
    deal(sweep, opening);
  }
  BoardView view = view_during(sweep);
  view.end = end;
  return view;
}

Sampling Population::sampling(const SampleView& sample, std::uint64_t sweep) const {
  return {view_during(latest_before(sweep)), generation_of(sweep), sample};
}

std::uint64_t population_bytes(std::uint64_t disks, std::optional<Board> board) {
  const std::uint64_t staging = disks * (sizeof(Position) + sizeof(Phase));
  if (!board) return 2 * staging;
  constexpr std::uint64_t word = sizeof(std::uint32_t);
  const Room room(disks, *board);
  return staging +
         2 * (board->cells() * sizeof(Cell) + disks * (sizeof(Point) + sizeof(Phase) + 2 * word)) +
         board->cells() * sizeof(CellIndex) + disks * sizeof(Winding) +
         2 * room.rims * sizeof(Point) + room.spare_points * (sizeof(Point) + word) +
         room.spare_slots * word;
}

}  // namespace activedisks::gpu
