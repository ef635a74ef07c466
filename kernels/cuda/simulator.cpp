// One system on a device: its legs become errands for the ensemble, and what comes back becomes
// samples.

#include <algorithm>
#include <array>
#include <bit>

#include "kernels/cuda/ensemble.hpp"
#include "kernels/cuda/frame_sums.hpp"
#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/tracers.hpp"

namespace activedisks::gpu {
namespace {

/// Where the results of an errand land. What was not asked for is empty.
struct Landing {
  std::span<const Totals> totals;
  std::span<const Crowding> crowding;
  std::span<const DisplacementSums> displacements;
  FrameSummer::Landing frame_sums;
  std::span<const Position> positions;
  std::span<const Phase> phases;
};

/// An errand, from when it is written until its results have been read.
struct Trip {
  Errand errand;
  Landing landing;
  /// The courier's.
  std::uint64_t number = 0;
  /// Once it has been waited for.
  std::optional<Receipt> receipt;
};

/// A sample with a stride of two or more needs room of its own, beside the whole frame.
std::uint64_t thinned_size(std::uint64_t disks) { return (disks + 1) / 2; }

class EnsembleSimulator final : public Simulator {
 public:
  EnsembleSimulator(const State& state, std::optional<Board> board, const EngineOptions& options)
      : ensemble_(Ensemble::of(options)),
        memory_(ensemble_->device_memory()),
        courier_(ensemble_->host_memory()),
        population_(state, board, options.tuning, ensemble_->poisson_table(), memory_, courier_,
                    opening_),
        thinned_(memory_.allocate<Position>(thinned_size(state.positions.size()))),
        frame_sums_(state.system, population_.staging().positions, memory_),
        tracers_(state.system.parameters, memory_),
        sweep_(state.sweep),
        member_(*ensemble_) {
    // This once the host waits, so that even the first sweep has tiles of the right size.
    Trip& trip = new_trip(0);
    trip.landing.crowding = download_crowding(trip.errand.closing);
    run_now(trip, [&] { adapt_tile(trip.landing.crowding); });
  }

  void begin(const Leg& leg) override {
    if (leg.tracking) tracers_.check_use(*leg.tracking);
    Trip& trip = new_trip(leg.sweeps);
    Errand& errand = trip.errand;
    Closing& closing = errand.closing;
    Landing& landing = trip.landing;
    errand.opening.transfers.push_back(Transfer::clearing(population_.view().totals, 1));
    landing.totals = courier_.download<Totals>(population_.view().totals, 1, closing);
    if (population_.is_dealt_within(errand.sweep, errand.end))
      landing.crowding = download_crowding(closing);
    if (leg.tracking) {
      landing.displacements = tracers_.order(*leg.tracking, courier_, errand);
    }
    if (FrameSummer::is_wanted_by(leg)) {
      if (leg.stride != 1) errand.samples.push_back({.positions = population_.staging().positions});
      landing.frame_sums = frame_sums_.order(leg, courier_, errand.opening, closing);
    }
    if (leg.stride != 0) order_disks(leg, errand, landing);
    send(trip);
    ++begun_;
  }

  void finish(Sample& sample) override {
    const Trip& trip = trip_at(finished_++);
    const Landing& landing = trip.landing;
    const Receipt receipt = trip.receipt ? *trip.receipt : member_.await();
    sample.seconds = receipt.seconds;
    sample.tile = static_cast<int>(receipt.tile_bytes >> 10);
    sample.counters = landing.totals.front().counters;
    sample.trials_outside_tiles = landing.totals.front().trials_outside_tiles;
    adapt_tile(landing.crowding);
    sample.displacements.assign(landing.displacements.begin(), landing.displacements.end());
    frame_sums_.read(landing.frame_sums, sample);
    std::ranges::copy(landing.positions, sample.positions.begin());
    std::ranges::copy(landing.phases, sample.phases.begin());
    courier_.recall(trip.number);
  }

  void keep_frame(const Tracking& tracking, std::span<const Vec2> frame) override {
    tracers_.upload(tracking, frame, courier_, opening_);
  }

  std::vector<Vec2> kept_frame(std::uint64_t time) override {
    Trip& trip = new_trip(0);
    const std::span<const Vec2> landed = tracers_.download(time, courier_, trip.errand.closing);
    std::vector<Vec2> frame;
    run_now(trip, [&] { frame.assign(landed.begin(), landed.end()); });
    return frame;
  }

 private:
  Trip& trip_at(std::uint64_t leg) { return trips_[leg % trips_.size()]; }

  Trip& new_trip(std::uint64_t sweeps) {
    Trip& trip = trip_at(begun_);
    trip.landing = {};
    trip.receipt.reset();
    Errand& errand = trip.errand;
    errand.opening.clear();
    errand.samples.clear();
    errand.closing.clear();
    errand.population = &population_;
    errand.sweep = sweep_;
    errand.end = sweep_ + sweeps;
    errand.tile_needed = tile_needed_;
    return trip;
  }

  void send(Trip& trip) {
    trip.errand.opening.add(std::exchange(opening_, {}));
    trip.number = courier_.send();
    sweep_ = trip.errand.end;
    member_.send(trip.errand);
  }

  /// After the legs that are under way. `read` may look at what it has downloaded.
  void run_now(Trip& trip, const std::function<void()>& read) {
    send(trip);
    for (std::uint64_t leg = finished_; leg < begun_; ++leg) {
      if (!trip_at(leg).receipt) trip_at(leg).receipt = member_.await();
    }
    member_.await();
    read();
    if (finished_ == begun_) courier_.recall(trip.number);
  }

  void order_disks(const Leg& leg, Errand& errand, Landing& landing) {
    SampleView sample = population_.staging();
    sample.stride_bits = static_cast<std::uint32_t>(std::countr_zero(leg.stride));
    if (leg.stride > 1) sample.positions = thinned_;
    if (!leg.with_phases) sample.phases = nullptr;
    errand.samples.push_back(sample);
    const std::uint64_t size = leg.sample_size(population_.view().disks);
    landing.positions = courier_.download<Position>(sample.positions, size, errand.closing);
    landing.phases =
        courier_.download<Phase>(sample.phases, leg.with_phases ? size : 0, errand.closing);
  }

  std::span<const Crowding> download_crowding(Closing& closing) {
    const bool has_tiles = population_.kind().cells == SweepKind::Cells::many;
    return courier_.download<Crowding>(population_.view().crowding, has_tiles ? 1 : 0, closing);
  }

  void adapt_tile(std::span<const Crowding> crowding) {
    if (!crowding.empty()) tile_needed_ = tile_needed(population_.view(), crowding.front());
  }

  std::shared_ptr<Ensemble> ensemble_;
  Arrays memory_;
  Courier courier_;
  /// The uploads that will go with the next errand.
  Opening opening_;
  Population population_;
  Position* thinned_;
  FrameSummer frame_sums_;
  TracerFrames tracers_;

  /// The next to be ordered.
  std::uint64_t sweep_;
  std::uint32_t tile_needed_ = 0;
  /// The legs under way, and one place more. They are used in turn, so that no leg allocates.
  std::array<Trip, Engine::max_light_legs + 1> trips_;
  std::uint64_t begun_ = 0;
  std::uint64_t finished_ = 0;
  /// Last, so that the device is done with the memory before that is given back.
  Ensemble::Member member_;
};

}  // namespace

std::unique_ptr<Simulator> make_simulator(const State& state, std::optional<Board> board,
                                          const EngineOptions& options) {
  return std::make_unique<EnsembleSimulator>(state, board, options);
}

std::uint64_t bytes_needed(std::uint64_t disks, std::optional<Board> board) {
  // The time origins of a run of 1e10 sweeps.
  const std::uint64_t origins = 64 * std::min(disks, Engine::max_tracers) * sizeof(Vec2);
  return population_bytes(disks, board) + thinned_size(disks) * sizeof(Position) + origins +
         disks * FrameSummer::bytes_per_disk;
}

}  // namespace activedisks::gpu
