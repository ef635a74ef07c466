#include "engines/event/memory.hpp"

#include "engines/event/calendar.hpp"

namespace activedisks::event {
namespace {

/// All that decides when a sleeper has to wake.
struct Fingerprint {
  std::uint64_t hash;
  double persistence_time;
  double max_step;

  static Fingerprint of(const State& state) {
    const Parameters& model = state.system.parameters;
    return {state_hash(state), model.persistence_time, model.max_step};
  }
  bool operator==(const Fingerprint&) const = default;
};

void require_sense(const Memory& memory, const State& state) {
  const std::size_t disks = state.positions.size();
  Archive::require(memory.epoch <= state.sweep &&
                   memory.awake.size() + memory.asleep.size() == disks);
  std::vector<bool> seen(disks);
  const auto see = [&](std::uint32_t disk, std::uint32_t blocker) {
    Archive::require(disk < disks && blocker < disks && !seen[disk]);
    seen[disk] = true;
  };
  for (const auto [disk, blocker] : memory.awake) see(disk, blocker);
  for (const Memory::Sleeper& sleeper : memory.asleep) {
    see(sleeper.disk, sleeper.blocker);
    Archive::require(sleeper.until - state.sweep < Calendar::horizon && sleeper.since >= 0 &&
                     sleeper.since <= static_cast<double>(state.sweep - memory.epoch));
  }
}

}  // namespace

void Memory::store_in(State& state) {
  Archive archive;
  Fingerprint fingerprint = Fingerprint::of(state);
  archive(fingerprint, *this);
  state.engine_memory = archive.saved();
}

std::optional<Memory> Memory::of(const State& state) {
  if (state.engine_memory.empty()) return std::nullopt;
  Archive archive(state.engine_memory);
  Fingerprint fingerprint{};
  archive(fingerprint);
  if (fingerprint != Fingerprint::of(state)) return std::nullopt;
  Memory memory;
  archive(memory);
  require_sense(memory, state);
  return memory;
}

}  // namespace activedisks::event
