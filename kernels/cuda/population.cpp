#include "kernels/cuda/population.hpp"

#include <algorithm>
#include <deque>
#include <limits>
#include <utility>

#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/mirrored.hpp"
#include "kernels/cuda/tile_sizer.hpp"
#include "kernels/poisson.hpp"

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
    while (TileLayout(fewest, fewest, grid_slots).needed <= GpuTuning::smallest_tile << 10)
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

Dice dice_of(const State& state) { return {state.system.random_key, state.sweep}; }

Filter upload_filter(const System& system, DeviceMemory& memory) {
  const OwnedFilter owned(system);
  Filter filter = *owned;
  if (!filter.solids.has_obstacles()) return filter;
  filter.solids.starts = memory.upload(owned.solids().starts());
  filter.solids.entries = memory.upload(owned.solids().entries());
  filter.solids.capsules = memory.upload(owned.solids().capsules());
  return filter;
}

Common upload_common(const State& state, Totals* totals, DeviceMemory& memory) {
  const Clock clock{dice_of(state), colour_order(dice_of(state))};
  return {.disks = static_cast<std::uint32_t>(state.positions.size()),
          .rule = make_rule(state.system.parameters),
          .filter = upload_filter(state.system, memory),
          .species = state.system.species(),
          .poisson = memory.upload(poisson_table()),
          .clocks = memory.upload(std::vector(turns, clock)),
          .totals = totals};
}

BoardView allocate_board(const Common& common, const Board& board, const GpuTuning& tuning,
                         DeviceMemory& memory) {
  const std::size_t disks = common.disks;
  const Room room(disks, board);

  BoardView view{common};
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
    view.widths[k] = memory.upload(widths);
    view.edges[k] = memory.upload(edges);
  }
  view.cells = memory.allocate<Cell>(2 * std::size_t{board.cells()});
  view.points = memory.allocate<Point>(2 * disks);
  view.phases = memory.allocate<Phase>(2 * disks);
  view.ids = memory.allocate<std::uint32_t>(2 * disks);
  view.links = memory.allocate<std::uint32_t>(2 * disks);
  for (Point*& rims : view.rims) rims = memory.allocate<Point>(room.rims);
  view.rim_room = room.rim_room;
  view.filled = memory.allocate<std::uint32_t>(2);
  view.windings = memory.allocate<Winding>(disks);
  view.shift = memory.allocate<Position>(1);
  view.queues = memory.allocate<CellIndex>(board.cells());
  view.crowded = tuning.crowded_first ? disks / board.cells() : disks;
  view.crowding = memory.allocate<Crowding>(1);
  view.grid_pitch = room.grid_pitch;
  view.grid_origin = room.grid_origin;
  view.grid_slots = room.grid_slots;
  view.spare = {memory.allocate<Point>(room.spare_points),
                memory.allocate<std::uint32_t>(room.spare_points),
                memory.allocate<std::uint32_t>(room.spare_slots)};
  return view;
}

class HardDisks final : public Population {
 public:
  HardDisks(const BoardView& view, Dice dice, const GpuTuning& tuning, DiskSample staging,
            cudaStream_t stream)
      : view_(view),
        key_(dice.key),
        staging_(staging),
        shift_(view.board.shift(dice)),
        sizer_(view, tuning),
        crowding_(view.crowding, 1, Engine::max_light_legs) {
    copy_in(view_, staging_, dice, stream);
    // This once the host waits, so that even the first sweep has tiles of the right size.
    Crowding first{};
    copy_now(&first, view_.crowding, 1, cudaMemcpyDeviceToHost, stream);
    sizer_.adapt(first);
  }

  std::uint64_t enqueue_preparation(std::uint64_t sweep, cudaStream_t stream) override {
    const Dice dice{key_, sweep};
    if (const Position shift = view_.board.shift(dice); shift != shift_) {
      enqueue_copy_out(staging_, sweep, stream);
      copy_in(view_, staging_, dice, stream);
      dealt_ = true;
      shift_ = shift;
    }
    return view_.board.shift_period() - sweep % view_.board.shift_period();
  }
  void enqueue_sweep(cudaStream_t stream) const override { sweep(view_, sizer_.bytes(), stream); }
  int tile() const override { return view_.board.is_one_cell() ? 0 : sizer_.bytes() >> 10; }

  void enqueue_report(cudaStream_t stream) override {
    reports_.push_back(std::exchange(dealt_, false));
    if (reports_.back()) crowding_.enqueue_download(1, stream);
  }
  void take_report() override {
    if (reports_.front()) sizer_.adapt(crowding_.take(1).front());
    reports_.pop_front();
  }

  void enqueue_copy_out(const SampleView& sample, std::uint64_t sweep,
                        cudaStream_t stream) const override {
    copy_out(view_, sample, sweep, shift_, stream);
  }

 private:
  BoardView view_;
  std::uint64_t key_;
  DiskSample staging_;
  /// Where the board lies.
  Position shift_;
  TileSizer sizer_;
  Mirrored<Crowding> crowding_;
  /// Whether the disks were dealt since the last report, and in each leg under way.
  bool dealt_ = false;
  std::deque<bool> reports_;
};

class FreeDisks final : public Population {
 public:
  explicit FreeDisks(const FreeView& view) : view_(view) {}

  std::uint64_t enqueue_preparation(std::uint64_t /*sweep*/, cudaStream_t /*stream*/) override {
    return unlimited;
  }
  void enqueue_sweep(cudaStream_t stream) const override { sweep(view_, stream); }
  void enqueue_copy_out(const SampleView& sample, std::uint64_t /*sweep*/,
                        cudaStream_t stream) const override {
    copy_out(view_, sample, stream);
  }

 private:
  FreeView view_;
};

}  // namespace

std::unique_ptr<Population> make_population(const State& state, std::optional<Board> board,
                                            const GpuTuning& tuning, DiskSample staging,
                                            Totals* totals, DeviceMemory& memory,
                                            cudaStream_t stream) {
  const Common common = upload_common(state, totals, memory);
  if (!board) {
    return std::make_unique<FreeDisks>(
        FreeView{common, memory.upload(state.positions), memory.upload(state.phases)});
  }
  return std::make_unique<HardDisks>(allocate_board(common, *board, tuning, memory), dice_of(state),
                                     tuning, staging, stream);
}

std::uint64_t population_bytes(std::uint64_t disks, std::optional<Board> board) {
  if (!board) return disks * (sizeof(Position) + sizeof(Phase));
  constexpr std::uint64_t word = sizeof(std::uint32_t);
  const Room room(disks, *board);
  return 2 * (board->cells() * sizeof(Cell) + disks * (sizeof(Point) + sizeof(Phase) + 2 * word)) +
         board->cells() * sizeof(CellIndex) + disks * sizeof(Winding) +
         2 * room.rims * sizeof(Point) + room.spare_points * (sizeof(Point) + word) +
         room.spare_slots * word;
}

}  // namespace activedisks::gpu
