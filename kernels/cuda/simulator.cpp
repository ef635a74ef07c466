// Legs on the device. Everything goes on one stream, and each result has a ring of landing places
// on the host, so the device works through many legs while the host sleeps.

#include <algorithm>
#include <array>
#include <bit>
#include <map>

#include "kernels/cuda/frame_sums.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/tracers.hpp"

namespace activedisks::gpu {
namespace {

struct LegRecord {
  EventOwner started = make_event();
  EventOwner swept = make_event();
  EventOwner landed = make_event();
  int tile = 0;
};

/// Work still queued must not outlive its buffers, so this is destroyed before them.
class Drain {
 public:
  Drain(int device, cudaStream_t stream) : device_(device), stream_(stream) {}
  Drain(const Drain&) = delete;
  Drain& operator=(const Drain&) = delete;
  ~Drain() {
    report_release(cudaSetDevice(device_));
    report_release(cudaStreamSynchronize(stream_));
  }

 private:
  int device_;
  cudaStream_t stream_;
};

class StreamSimulator final : public Simulator {
 public:
  StreamSimulator(const State& state, std::optional<Board> board, const EngineOptions& options)
      : device_(*options.device),
        uses_graphs_(options.graphs),
        graph_sweeps_(options.tuning.graph_sweeps),
        disks_(state.positions.size()),
        sweep_(state.sweep),
        positions_(memory_.upload(state.positions), disks_, Engine::max_legs_under_way),
        phases_(memory_.upload(state.phases), disks_, Engine::max_legs_under_way),
        totals_(1, Engine::max_light_legs, memory_),
        frame_sums_(state.system, positions_.device(), memory_),
        tracers_(state.system.parameters, memory_),
        drain_(device_, stream()) {
    population_ =
        make_population(state, board, options.tuning, {0, positions_.device(), phases_.device()},
                        totals_.device(), memory_, stream());
  }

  void begin(const Leg& leg) override {
    select_device(device_);
    if (leg.tracking) tracers_.check_use(*leg.tracking);
    LegRecord& notes = legs_[begun_++ % legs_.size()];
    notes.tile = population_->tile();
    clear(totals_.device(), 1, stream());
    record(notes.started, stream());
    enqueue_sweeps(leg.sweeps);
    record(notes.swept, stream());
    totals_.enqueue_download(1, stream());
    population_->enqueue_report(stream());

    if (leg.tracking) tracers_.enqueue(*leg.tracking, *population_, sweep_, stream());
    if (FrameSummer::is_wanted_by(leg)) {
      population_->enqueue_copy_out(DiskSample{0, positions_.device()}, sweep_, stream());
      frame_sums_.enqueue(leg, stream());
    }
    if (leg.stride != 0) {
      const auto stride_bits = static_cast<std::uint32_t>(std::countr_zero(leg.stride));
      Phase* phases = leg.with_phases ? phases_.device() : nullptr;
      population_->enqueue_copy_out(DiskSample{stride_bits, positions_.device(), phases}, sweep_,
                                    stream());
      positions_.enqueue_download(leg.sample_size(disks_), stream());
      phases_.enqueue_download(leg.with_phases ? leg.sample_size(disks_) : 0, stream());
    }
    record(notes.landed, stream());
  }

  void finish(const Leg& leg, Sample& sample) override {
    select_device(device_);
    const LegRecord& notes = legs_[finished_++ % legs_.size()];
    check(cudaEventSynchronize(notes.landed.get()), "running sweeps");
    sample.seconds = seconds_between(notes.started, notes.swept);
    const Totals totals = totals_.take(1).front();
    sample.counters = totals.counters;
    sample.tile = notes.tile;
    sample.trials_outside_tiles = totals.trials_outside_tiles;
    population_->take_report();
    if (leg.tracking) sample.displacements = tracers_.take(*leg.tracking);
    frame_sums_.take(leg, sample);
    if (leg.stride != 0) {
      std::ranges::copy(positions_.take(sample.positions.size()), sample.positions.begin());
      std::ranges::copy(phases_.take(sample.phases.size()), sample.phases.begin());
    }
  }

  void keep_frame(const Tracking& tracking, std::span<const Vec2> frame) override {
    select_device(device_);
    tracers_.keep(tracking, frame, stream());
  }

  std::vector<Vec2> kept_frame(std::uint64_t time) override {
    select_device(device_);
    return tracers_.fetch(time, stream());
  }

 private:
  cudaStream_t stream() const { return stream_.get(); }

  void enqueue_sweeps(std::uint64_t count) {
    for (const std::uint64_t end = sweep_ + count; sweep_ < end;) {
      const std::uint64_t sweeps = std::min(
          {end - sweep_, graph_sweeps_, population_->enqueue_preparation(sweep_, stream())});
      const auto launch_each = [&] {
        for (std::uint64_t k = 0; k < sweeps; ++k) population_->enqueue_sweep(stream());
      };
      if (uses_graphs_) {
        GraphOwner& graph = graphs_[{population_->tile(), sweeps}];
        if (!graph) graph = capture(stream(), launch_each);
        check(cudaGraphLaunch(graph.get(), stream()), "replaying sweeps");
      } else {
        launch_each();
      }
      sweep_ += sweeps;
    }
  }

  int device_;
  bool uses_graphs_;
  std::uint64_t graph_sweeps_;
  std::size_t disks_;
  /// The next to be queued.
  std::uint64_t sweep_;
  std::uint64_t begun_ = 0;
  std::uint64_t finished_ = 0;

  StreamOwner stream_ = make_stream();
  DeviceMemory memory_;
  Mirrored<Position> positions_;
  Mirrored<Phase> phases_;
  Mirrored<Totals> totals_;
  FrameSummer frame_sums_;
  TracerFrames tracers_;
  std::unique_ptr<Population> population_;
  std::array<LegRecord, Engine::max_light_legs> legs_;
  /// By tile and number of sweeps.
  std::map<std::pair<int, std::uint64_t>, GraphOwner> graphs_;
  Drain drain_;
};

}  // namespace

std::unique_ptr<Simulator> make_simulator(const State& state, std::optional<Board> board,
                                          const EngineOptions& options) {
  select_device(*options.device);
  return std::make_unique<StreamSimulator>(state, board, options);
}

std::uint64_t bytes_needed(std::uint64_t disks, std::optional<Board> board) {
  // For the graphs and CUB's workspaces, and for the time origins of a run of 1e10 sweeps.
  constexpr std::uint64_t reserve = (64 << 20) + 64 * Engine::max_tracers * sizeof(Vec2);
  return population_bytes(disks, board) + reserve +
         disks * (sizeof(Position) + sizeof(Phase) + FrameSummer::bytes_per_disk);
}

}  // namespace activedisks::gpu
