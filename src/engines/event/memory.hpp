#pragma once

#include <optional>
#include <vector>

#include "activedisks/archive.hpp"
#include "activedisks/state.hpp"

namespace activedisks::event {

/// What the engine knows beyond the positions and the step vectors of a State.
struct Memory {
  struct Sleeper {
    std::uint32_t disk;
    std::uint32_t blocker;
    /// The sweep at whose start it wakes.
    std::uint64_t until;
    /// Its phase, and the time at which that was last caught up.
    Phase phase;
    double since;
  };
  struct Waker {
    std::uint32_t disk;
    /// The disk that it tests its move against first.
    std::uint32_t blocker;
  };

  /// The sweep at which the engine began with every disk awake. Times count from there.
  std::uint64_t epoch = 0;
  /// In the stream of draws.
  std::uint64_t next_draw = 0;
  /// Each is in the order in which the engine has them.
  std::vector<Waker> awake;
  std::vector<Sleeper> asleep;

  /// Puts it in the state, as a memory of that very state.
  void store_in(State& state);
  /// Empty if the state has none, or has been changed since. Throws InputError if it is damaged.
  static std::optional<Memory> of(const State& state);

  void transfer(Archive& archive) { archive(epoch, next_draw, awake, asleep); }
};

}  // namespace activedisks::event
