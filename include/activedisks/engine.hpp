#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "activedisks/engine_options.hpp"
#include "activedisks/state.hpp"
#include "activedisks/sums.hpp"

namespace activedisks {

std::string to_string(EngineKind kind);
std::string to_string(InstructionSet instructions);

/// Those that this machine can run, fastest first.
std::vector<InstructionSet> available_instruction_sets();

/// The cores that this process may use, within its affinity and its container's CPU limit.
int available_cores();

/// The numbers of the GPUs that this build has code for. It opens none of them.
std::vector<int> available_gpus();

struct EngineInfo {
  EngineKind kind = EngineKind::cpu;
  /// Such as "2 threads, avx512", or the GPU's name.
  std::string hardware;
  /// Why `automatic` chose this engine.
  std::string reason;
  int threads = 1;
  /// Empty where the engine has no cells.
  std::optional<double> cell_width;
};

struct Counters {
  std::uint64_t trials = 0;
  std::uint64_t accepted = 0;
  /// Moves rejected for straying too far from their cell. The paper's rule has none.
  std::uint64_t beyond_margin = 0;

  constexpr Counters& operator+=(const Counters& more) {
    trials += more.trials;
    accepted += more.accepted;
    beyond_margin += more.beyond_margin;
    return *this;
  }
  bool operator==(const Counters&) const = default;
};

/// A frame of tracers, to be compared with earlier ones that the engine has kept.
struct Tracking {
  /// A power of two: the tracers are the disks whose ids it divides.
  std::uint32_t stride = 1;
  FrameUse use;
};

/// Some sweeps, and what to copy out after them.
struct Leg {
  std::uint64_t sweeps = 0;
  /// A power of two: copy the disks whose ids it divides. Zero copies none.
  std::uint32_t stride = 0;
  bool with_phases = false;
  /// For an engine that makes sums: count the clusters of disks whose centres are this close,
  /// or as much further as they are larger,
  std::optional<double> contact_distance;
  /// and sum the tracers' displacements.
  std::optional<Tracking> tracking;
  /// It may also sum the weights that this gives to the pairs.
  std::optional<ContactFit> contact_fit{};

  std::uint64_t sample_size(std::uint64_t disks) const {
    return stride == 0 ? 0 : (disks + stride - 1) / stride;
  }
};

/// The outcome of a leg.
struct Sample {
  std::uint64_t sweep = 0;
  /// Over this leg alone, as is the time that its sweeps took.
  Counters counters;
  double seconds = 0;
  std::vector<Position> positions;
  std::vector<Phase> phases;
  std::optional<ClusterCensus> census;
  /// By origin, and then by group of tracers.
  std::vector<DisplacementSums> displacements;
  std::optional<ExactSum> contacts{};
  /// On a GPU: the tile's size in KiB, and how many of the trials were made outside a tile.
  int tile = 0;
  std::uint64_t trials_outside_tiles = 0;
};

/// Moves the disks. A caller that submits the next leg before it collects the last one keeps a GPU
/// busy while the host measures.
class Engine {
 public:
  static constexpr std::size_t max_legs_under_way = 2;
  /// An engine that makes sums takes this many, as long as no more than the above copy disks.
  static constexpr std::size_t max_light_legs = 64;
  /// It sets memory aside for the time origins of this many tracers.
  static constexpr std::size_t max_tracers = 1 << 17;

  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  bool has_room_for(const Leg& leg) const;
  void submit(const Leg& leg);
  /// Waits for the oldest leg under way.
  Sample collect();

  /// These two need every leg to have been collected.
  Counters advance(std::uint64_t sweeps);
  State state();

  /// Whether a leg may ask for sums. Only a GPU gains by that, and the next two need one.
  virtual bool makes_sums() const { return false; }
  /// The frames of tracers that it keeps as time origins, for a checkpoint and for a resume.
  virtual std::vector<Vec2> kept_frame(std::uint64_t time);
  virtual void keep_frame(const Tracking& tracking, std::span<const Vec2> frame);

  const System& system() const { return system_; }
  const EngineInfo& info() const { return info_; }

 protected:
  Engine(const State& state, EngineInfo info);

 private:
  /// An engine on the host has nothing to begin, and does all its work in `finish`.
  virtual void begin(const Leg& /*leg*/) {}
  /// Fills in all but the sample's sweep number. Its arrays already have their sizes.
  virtual void finish(const Leg& leg, std::uint64_t first_sweep, Sample& sample) = 0;
  /// Adds what else it would need to go on from the state that it has just given.
  virtual void remember(State& /*state*/) {}

  Sample run(const Leg& leg);

  System system_;
  EngineInfo info_;
  std::uint64_t collected_sweep_;
  std::deque<Leg> under_way_;
};

/// Settles what `options` leaves open and checks the rest, without starting an engine.
/// Throws InputError for a choice that this machine or this system rules out.
struct EnginePlan {
  EngineOptions options;
  EngineInfo info;
};
EnginePlan plan_engine(const System& system, EngineOptions options);

std::unique_ptr<Engine> make_engine(const State& state, const EngineOptions& options = {});

}  // namespace activedisks
