// Legs on the device. Everything goes on one stream, and each result has a ring of landing places
// on the host, so the device works through many legs while the host sleeps.

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/cuda/census.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/tracers.hpp"

namespace activedisks::gpu {
namespace {

/// There is a graph for each number of sweeps up to this, which covers the gaps between samples.
constexpr std::uint64_t most_sweeps_in_a_graph = 16;

struct LegEvents {
  EventOwner started = make_event();
  EventOwner swept = make_event();
  EventOwner landed = make_event();
};

void select_device(int device) { check(cudaSetDevice(device), "selecting the device"); }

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
  StreamSimulator(const State& state, std::optional<Board> board, int device, bool graphs)
      : device_(device),
        uses_graphs_(graphs),
        disks_(state.positions.size()),
        sweep_(state.sweep),
        positions_(memory_.upload(state.positions), disks_, Engine::max_legs_under_way),
        phases_(memory_.upload(state.phases), disks_, Engine::max_legs_under_way),
        counters_(1, Engine::max_light_legs, memory_),
        census_(state.system, positions_.device(), memory_),
        tracers_(state.system.parameters, memory_),
        drain_(device, stream()) {
    population_ = make_population(state, board, {0, positions_.device(), phases_.device()},
                                  counters_.device(), memory_, stream());
  }

  void begin(const Leg& leg) override {
    select_device(device_);
    if (leg.tracking) tracers_.check_use(*leg.tracking);
    const LegEvents& events = events_[begun_++ % events_.size()];
    clear(counters_.device(), 1, stream());
    record(events.started);
    enqueue_sweeps(leg.sweeps);
    record(events.swept);
    counters_.enqueue_download(1, stream());

    if (leg.tracking) tracers_.enqueue(*leg.tracking, *population_, sweep_, stream());
    if (leg.contact_distance) {
      population_->enqueue_copy_out(DiskSample{0, positions_.device()}, sweep_, stream());
      census_.enqueue(*leg.contact_distance, stream());
    }
    if (leg.stride != 0) {
      const auto stride_bits = static_cast<std::uint32_t>(std::countr_zero(leg.stride));
      Phase* phases = leg.with_phases ? phases_.device() : nullptr;
      population_->enqueue_copy_out(DiskSample{stride_bits, positions_.device(), phases}, sweep_,
                                    stream());
      positions_.enqueue_download(leg.sample_size(disks_), stream());
      phases_.enqueue_download(leg.with_phases ? leg.sample_size(disks_) : 0, stream());
    }
    record(events.landed);
  }

  void finish(const Leg& leg, Sample& sample) override {
    select_device(device_);
    const LegEvents& events = events_[finished_++ % events_.size()];
    check(cudaEventSynchronize(events.landed.get()), "running sweeps");
    float milliseconds = 0;
    check(cudaEventElapsedTime(&milliseconds, events.started.get(), events.swept.get()),
          "timing the sweeps");
    sample.seconds = milliseconds / 1e3;
    sample.counters = counters_.take(1).front();
    if (leg.tracking) sample.displacements = tracers_.take(*leg.tracking);
    if (leg.contact_distance) sample.census = census_.take();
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

  void record(const EventOwner& event) const {
    check(cudaEventRecord(event.get(), stream()), "recording an event");
  }

  void enqueue_sweeps(std::uint64_t count) {
    for (const std::uint64_t end = sweep_ + count; sweep_ < end;) {
      const std::uint64_t sweeps = std::min({end - sweep_, most_sweeps_in_a_graph,
                                             population_->enqueue_preparation(sweep_, stream())});
      const auto launch_each = [&] {
        for (std::uint64_t k = 0; k < sweeps; ++k) population_->enqueue_sweep(stream());
      };
      if (uses_graphs_) {
        GraphOwner& graph = graphs_[sweeps - 1];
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
  std::size_t disks_;
  /// The next to be queued.
  std::uint64_t sweep_;
  std::uint64_t begun_ = 0;
  std::uint64_t finished_ = 0;

  StreamOwner stream_ = make_stream();
  DeviceMemory memory_;
  Mirrored<Position> positions_;
  Mirrored<Phase> phases_;
  Mirrored<Counters> counters_;
  CensusTaker census_;
  TracerFrames tracers_;
  std::unique_ptr<Population> population_;
  std::array<LegEvents, Engine::max_light_legs> events_;
  std::array<GraphOwner, most_sweeps_in_a_graph> graphs_;
  Drain drain_;
};

}  // namespace

std::unique_ptr<Simulator> make_simulator(const State& state, std::optional<Board> board,
                                          int device, bool graphs) {
  select_device(device);
  return std::make_unique<StreamSimulator>(state, board, device, graphs);
}

std::uint64_t bytes_needed(std::uint64_t disks, std::optional<Board> board) {
  // For the graphs and CUB's workspaces, and for the time origins of a run of 1e10 sweeps.
  constexpr std::uint64_t reserve = (64 << 20) + 64 * Engine::max_tracers * sizeof(Vec2);
  return population_bytes(disks, board) + reserve +
         disks * (sizeof(Position) + sizeof(Phase) + CensusTaker::bytes_per_disk);
}

}  // namespace activedisks::gpu
