#pragma once

#include <deque>
#include <map>
#include <tuple>

#include "kernels/cuda/pool.hpp"
#include "kernels/cuda/round.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

/// Puts rounds on the device. They all go on one stream, so the device works through many of them
/// while the host sleeps. One thread at a time may use it.
class Launcher {
 public:
  /// The options name a device, and the pools must outlive it.
  Launcher(const EngineOptions& options, Pool& device_memory, Pool& host_memory);
  Launcher(const Launcher&) = delete;
  Launcher& operator=(const Launcher&) = delete;
  ~Launcher() { drain(); }

  /// It returns without waiting.
  void launch(Round& round);
  /// Waits for the oldest round under way. Returns the seconds up to the end of its sweeps.
  double land();
  /// After this, even if a call has failed, no queued work can touch any memory.
  void drain() noexcept;

 private:
  struct Flight {
    EventOwner started = make_event();
    EventOwner swept = make_event();
    EventOwner landed = make_event();
    /// Its tasks, on the host.
    std::span<std::byte> orders;
  };

  cudaStream_t stream() const { return stream_.get(); }
  /// Gives each frame its part of one array, and returns all those parts.
  std::span<std::uint32_t> share_out_bins(std::vector<FrameView>& frames);
  void enqueue_sweeps(SweepKind kind, Batch<BoardView> batch, const Sweepers& sweepers);

  int device_;
  bool uses_graphs_;
  std::uint64_t graph_sweeps_;
  StreamOwner stream_;
  Arrays on_device_;
  Arrays on_host_;
  /// The stream is in order, so every round can use the same ones.
  std::span<std::byte> orders_;
  std::span<std::uint32_t> bin_starts_;
  std::span<std::byte> scan_workspace_;

  std::deque<Flight> under_way_;
  std::vector<Flight> spare_flights_;
  /// By the arguments of their launches, and by their number of sweeps.
  std::map<std::tuple<SweepKind, Batch<BoardView>, std::uint32_t, std::uint64_t>, GraphOwner>
      graphs_;
};

}  // namespace activedisks::gpu
