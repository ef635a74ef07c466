#include "kernels/cuda/launcher.hpp"

#include <algorithm>

#include "kernels/cuda/algorithms.hpp"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/orders.hpp"

namespace activedisks::gpu {
namespace {

/// Beyond this many, it forgets them all and records them again as they are needed.
constexpr std::size_t most_graphs = 512;

template <class Wanted>
std::vector<FrameView> those_of(const std::vector<FrameView>& frames, Wanted wanted) {
  std::vector<FrameView> some;
  std::ranges::copy_if(frames, std::back_inserter(some), wanted);
  return some;
}

/// The tasks of a round, as the kernels will find them.
struct Batches {
  Batches(const Round& round, Orders orders) {
    for (const auto& [kind, sweepers] : round.sweepers)
      sweeps.push_back(orders.add_for_graph(sweepers.views));
    lifts = orders.add(round.opening.samplings);
    uploads = orders.add(round.opening.transfers);
    dealings = orders.add(round.opening.dealings);
    regroupings = orders.add(round.opening.regroupings);

    const std::vector<FrameView>& all = round.closing.frames;
    samplings = orders.add(round.samplings);
    comparisons = orders.add(round.closing.comparisons);
    frames = orders.add(all);
    censuses = orders.add(those_of(all, [](auto& frame) { return frame.contact_distance > 0; }));
    pressures = orders.add(those_of(all, [](auto& frame) { return frame.fit.window > 0; }));
    downloads = orders.add(round.closing.transfers);
    bytes = orders.size();
  }

  std::vector<Batch<BoardView>> sweeps;
  Batch<Sampling> lifts;
  Batch<Transfer> uploads;
  Batch<Dealing> dealings;
  Batch<Regrouping> regroupings;
  Batch<Sampling> samplings;
  Batch<Comparison> comparisons;
  Batch<FrameView> frames;
  Batch<FrameView> censuses;
  Batch<FrameView> pressures;
  Batch<Transfer> downloads;
  std::size_t bytes;
};

StreamOwner make_stream_on(int device) {
  select_device(device);
  return make_stream();
}

}  // namespace

Launcher::Launcher(const EngineOptions& options, Pool& device_memory, Pool& host_memory)
    : device_(options.device.value()),
      uses_graphs_(options.graphs),
      graph_sweeps_(options.tuning.graph_sweeps),
      stream_(make_stream_on(device_)),
      on_device_(device_memory),
      on_host_(host_memory) {}

std::span<std::uint32_t> Launcher::share_out_bins(std::vector<FrameView>& frames) {
  const auto length_of = [](const FrameView& frame) { return frame.bins.x * frame.bins.y + 1; };
  std::size_t total = 0;
  std::size_t most = 0;
  for (const FrameView& frame : frames) total += length_of(frame), most += frame.disks + 1;
  if (most > bin_starts_.size()) {
    on_device_.grow(bin_starts_, most);
    on_device_.grow(scan_workspace_, scan_workspace(bin_starts_.size()));
  }
  std::uint32_t* next = bin_starts_.data();
  for (FrameView& frame : frames) frame.starts = std::exchange(next, next + length_of(frame));
  return bin_starts_.first(total);
}

void Launcher::launch(Round& round) {
  select_device(device_);
  if (spare_flights_.empty()) spare_flights_.emplace_back();
  Flight& flight = under_way_.emplace_back(std::move(spare_flights_.back()));
  spare_flights_.pop_back();

  const std::span<std::uint32_t> bins = share_out_bins(round.closing.frames);
  const std::size_t bytes = Batches(round, {}).bytes;
  on_host_.grow(flight.orders, bytes);
  on_device_.grow(orders_, bytes);
  const Batches batches(round, {flight.orders, orders_});
  const auto run = [&]<class Task>(void (*kernels)(Batch<Task>, cudaStream_t), Batch<Task> batch) {
    if (batch.blocks > 0) kernels(batch, stream());
  };

  record(flight.started, stream());
  enqueue_copy(orders_.data(), flight.orders.data(), bytes, cudaMemcpyHostToDevice, stream());
  run(take_samples, batches.lifts);
  run(transfer, batches.uploads);
  run(deal_disks, batches.dealings);
  run(regroup_cells, batches.regroupings);
  auto batch = batches.sweeps.begin();
  for (const auto& [kind, sweepers] : round.sweepers) enqueue_sweeps(kind, *batch++, sweepers);
  record(flight.swept, stream());

  run(take_samples, batches.samplings);
  run(compare_frames, batches.comparisons);
  if (!bins.empty()) {
    clear(bins.data(), bins.size(), stream());
    count_disks_by_bin(batches.frames, stream());
    scan(bins, scan_workspace_, stream());
    fill_bins(batches.frames, stream());
  }
  run(take_censuses, batches.censuses);
  run(sum_contacts, batches.pressures);
  run(transfer, batches.downloads);
  record(flight.landed, stream());
}

void Launcher::enqueue_sweeps(SweepKind kind, Batch<BoardView> batch, const Sweepers& sweepers) {
  for (std::uint64_t left = sweepers.sweeps; left > 0;) {
    const std::uint64_t sweeps = std::min(left, graph_sweeps_);
    left -= sweeps;
    const auto launch_each = [&] {
      for (std::uint64_t k = 0; k < sweeps; ++k) sweep(kind, batch, sweepers.tile_bytes, stream());
    };
    // It is safe to destroy a graph that is still queued.
    if (graphs_.size() == most_graphs) graphs_.clear();
    GraphOwner& graph = graphs_[{kind, batch, sweepers.tile_bytes, sweeps}];
    if (!graph && uses_graphs_) graph = capture(stream(), launch_each);
    graph ? check(cudaGraphLaunch(graph.get(), stream()), "replaying sweeps") : launch_each();
  }
}

double Launcher::land() {
  select_device(device_);
  const Flight& flight = spare_flights_.emplace_back(std::move(under_way_.front()));
  under_way_.pop_front();
  check(cudaEventSynchronize(flight.landed.get()), "running sweeps");
  return seconds_between(flight.started, flight.swept);
}

void Launcher::drain() noexcept {
  report_release(cudaSetDevice(device_));
  report_release(cudaStreamSynchronize(stream()));
}

}  // namespace activedisks::gpu
