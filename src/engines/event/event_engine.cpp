// The paper's rule, without the trials that are bound to fail.
//
// A disk's step vector wanders whatever the positions are. So a disk whose move ends deep inside a
// blocker will go on failing until its step vector has wandered that far, or the blocker has moved.
// It sleeps until then, and on waking its step vector catches up in one draw. The disks that are
// awake make their trials in continuous time, each at the rate of one a sweep.

#include <algorithm>
#include <utility>

#include "engines/engines.hpp"
#include "engines/event/calendar.hpp"
#include "engines/event/geometry.hpp"
#include "engines/event/memory.hpp"
#include "engines/event/slot_map.hpp"
#include "engines/event/wandering.hpp"
#include "model/stopwatch.hpp"

namespace activedisks::event {
namespace {

constexpr std::uint32_t nobody = UINT32_MAX;

struct alignas(64) Disk {
  /// Inside the box.
  Position centre;
  SlotMap::Slot slot;
  Phase phase;
  /// While it sleeps: the time at which its phase was last caught up.
  double since = 0;
  /// The last disk that was in its way, or itself if there was none.
  std::uint32_t blocker;
  /// The list of those that sleep against it, and its place in its blocker's list.
  std::uint32_t first_sleeper = nobody;
  std::uint32_t next_sleeper = nobody;
};

struct Trial {
  /// Among the disks that are awake.
  std::uint32_t place;
  std::uint32_t disk;
  Phase kick;
  /// Since the trial before it, in units of the mean.
  double wait;
};

class EventEngine final : public Engine {
 public:
  EventEngine(const State& state, const EnginePlan& plan, double caution)
      : Engine(state, plan.info),
        box_(state.system.sides()),
        wandering_(state.system.parameters, caution),
        slots_(box_),
        calendar_(static_cast<std::uint32_t>(state.positions.size())),
        epoch_(state.sweep),
        sweep_(state.sweep),
        // Engines that begin at different sweeps, as stages do, make different draws.
        draws_(*cpu::kernels_for(plan.options.instructions.value()), state.system.random_key,
               Dice{state.system.random_key, state.sweep}.roll(Stream::events).low()) {
    lay_out(state);
    if (const std::optional<Memory> memory = Memory::of(state)) recall(*memory);
  }

 private:
  void finish(const Leg& leg, std::uint64_t /*first_sweep*/, Sample& sample) override {
    const Stopwatch stopwatch;
    accepted_ = 0;
    for (const std::uint64_t end = sweep_ + leg.sweeps; sweep_ < end; ++sweep_) sweep();
    sample.counters = {.trials = leg.sweeps * disks_.size(), .accepted = accepted_};
    sample.seconds = stopwatch.seconds();
    for (std::size_t i = 0; i < sample.positions.size(); ++i)
      sample.positions[i] = disks_[i * leg.stride].centre + images_[i * leg.stride];
    if (leg.with_phases) show_phases(leg.stride, sample.phases);
  }

  void sweep() {
    start_ = static_cast<double>(sweep_ - epoch_);
    elapsed_ = 0;
    calendar_.for_each(sweep_, [&](std::uint32_t id) {
      if (!dozes_on(id)) leave_blocker(id), wake(id);
    });
    calendar_.clear(sweep_);
    while (!awake_.empty() && elapsed_ < 1) make_trials();
  }

  // Awake.

  /// Until the sweep ends, or the disks that are awake may have changed. A wait has no memory, so
  /// one that is cut short can be drawn afresh.
  void make_trials() {
    const std::span<const std::uint32_t> awake = awake_;
    const double rate = static_cast<std::uint32_t>(awake.size());
    double waits_left = (1 - elapsed_) * rate;
    for (Trial next = draw_trial(awake);;) {
      // Drawn one ahead, a trial is ready when the processor has misjudged the one before it.
      const Trial trial = std::exchange(next, draw_trial(awake));
      waits_left -= trial.wait;
      if (waits_left <= 0) return static_cast<void>(elapsed_ = 1);

      const std::int64_t closest = make_trial(trial.disk, trial.kick);
      const bool has_moved = closest >= diameter_squared;
      if (has_moved ? disks_[trial.disk].first_sleeper == nobody : closest >= falls_below_)
        continue;
      elapsed_ = 1 - waits_left / rate;
      return has_moved ? rouse_sleepers(trial.disk) : fall_asleep(trial.place, closest);
    }
  }

  Trial draw_trial(std::span<const std::uint32_t> awake) {
    const auto [choice, noise] = draws_.draw();
    // The high half picks a disk, and the low half is left to pick the wait.
    const std::uint64_t product = std::uint64_t{choice} * awake.size();
    const auto place = static_cast<std::uint32_t>(product >> 32);
    return {place, awake[place], wandering_.kick(noise),
            waits_(static_cast<std::uint32_t>(product))};
  }

  /// Returns the squared distance from the end of the move to its blocker, or σ² if it was made.
  std::int64_t make_trial(std::uint32_t id, Phase kick) {
    Disk& disk = disks_[id];
    disk.phase = Wandering::kicked(disk.phase, kick);
    const Position target = disk.centre + wandering_.move(disk.phase);
    if (disk.blocker != id) {
      const std::int64_t squared = squared_distance_to(disk.blocker, target);
      if (squared < diameter_squared) return squared;
    }
    const std::int64_t closest = find_blocker(id, target);
    if (closest >= diameter_squared) move(id, target);
    return closest;
  }

  /// It is the nearest of those in the way. Returns as `make_trial` does.
  std::int64_t find_blocker(std::uint32_t id, Position target) {
    std::int64_t closest = diameter_squared;
    std::uint32_t blocker = id;
    slots_.for_each_near(target, disks_[id].slot, [&](std::uint32_t other) {
      const std::int64_t squared = squared_distance_to(other, target);
      const bool is_closer = squared < closest && other != id;
      blocker = is_closer ? other : blocker;
      closest = is_closer ? squared : closest;
    });
    disks_[id].blocker = blocker;
    return closest;
  }

  void move(std::uint32_t id, Position target) {
    Disk& disk = disks_[id];
    ++accepted_;
    if (!is_inside(box_, target)) [[unlikely]] {
      images_[id] += image_of(box_, target);
      target -= image_of(box_, target);
    }
    disk.centre = target;
    if (const SlotMap::Slot slot = slots_.slot_of(target); slot != disk.slot) {
      slots_.remove(std::exchange(disk.slot, slot));
      slots_.put(slot, id);
    }
  }

  std::int64_t squared_distance_to(std::uint32_t id, Position point) const {
    return squared_distance(box_, point - disks_[id].centre);
  }

  // Asleep.

  void fall_asleep(std::size_t place, std::int64_t squared) {
    const std::uint32_t id = std::exchange(awake_[place], awake_.back());
    awake_.pop_back();
    join_blocker(id);
    sleep(id, squared);
  }

  /// Until the start of the last sweep that is safe, at this squared distance from its blocker.
  void sleep(std::uint32_t id, std::int64_t squared) {
    const double sweeps =
        std::min(elapsed_ + wandering_.safe_sweeps(squared), Calendar::horizon - 1.0);
    disks_[id].since = now();
    calendar_.enter(id, sweep_ + static_cast<std::uint32_t>(sweeps));
  }

  /// Catches a sleeper up, and lets it sleep again if it is still deep in its blocker.
  [[gnu::always_inline]] bool dozes_on(std::uint32_t id) {
    Disk& disk = disks_[id];
    disk.phase = wandering_.caught_up(disk.phase, now() - disk.since, draws_.draw());
    const std::int64_t squared =
        squared_distance_to(disk.blocker, disk.centre + wandering_.move(disk.phase));
    if (squared < dozes_below_) [[likely]]
      sleep(id, squared);
    return squared < dozes_below_;
  }

  /// Those that sleep against a disk that has just moved.
  void rouse_sleepers(std::uint32_t id) {
    for (std::uint32_t* link = &disks_[id].first_sleeper; *link != nobody;) {
      const std::uint32_t sleeper = *link;
      calendar_.strike(sleeper);
      if (dozes_on(sleeper)) {
        link = &disks_[sleeper].next_sleeper;
      } else {
        *link = disks_[sleeper].next_sleeper;
        wake(sleeper);
      }
    }
  }

  /// Its first trial looks at all its neighbours, since another may now block it more deeply.
  void wake(std::uint32_t id) {
    disks_[id].blocker = id;
    awake_.push_back(id);
  }

  /// A blocker's list is in order of id, so that its order need not be stored.
  std::uint32_t& link_to(std::uint32_t id) {
    std::uint32_t* link = &disks_[disks_[id].blocker].first_sleeper;
    while (*link < id) link = &disks_[*link].next_sleeper;
    return *link;
  }
  void join_blocker(std::uint32_t id) { disks_[id].next_sleeper = std::exchange(link_to(id), id); }
  void leave_blocker(std::uint32_t id) { link_to(id) = disks_[id].next_sleeper; }

  double now() const { return start_ + elapsed_; }

  // From a state, and back.

  void lay_out(const State& state) {
    for (std::uint32_t id = 0; id < state.positions.size(); ++id) {
      images_.push_back(image_of(box_, state.positions[id]));
      const Position centre = state.positions[id] - images_.back();
      disks_.push_back({.centre = centre,
                        .slot = slots_.slot_of(centre),
                        .phase = Wandering::folded(state.phases[id]),
                        .blocker = id});
      slots_.put(disks_.back().slot, id);
      awake_.push_back(id);
    }
  }

  void recall(const Memory& memory) {
    epoch_ = memory.epoch;
    draws_.go_to(memory.next_draw);
    awake_.clear();
    for (const auto [id, blocker] : memory.awake)
      awake_.push_back(id), disks_[id].blocker = blocker;
    for (const auto& [id, blocker, until, phase, since] : memory.asleep) {
      disks_[id].blocker = blocker;
      disks_[id].phase = Wandering::folded(phase);
      disks_[id].since = since;
      join_blocker(id);
      calendar_.enter(id, until);
    }
  }

  void remember(State& state) override {
    Memory memory{epoch_, draws_.place()};
    for (const std::uint32_t id : awake_) memory.awake.push_back({id, disks_[id].blocker});
    for (std::uint64_t until = sweep_; until < sweep_ + Calendar::horizon; ++until) {
      calendar_.for_each(until, [&](std::uint32_t id) {
        const Disk& disk = disks_[id];
        memory.asleep.push_back({id, disk.blocker, until, disk.phase, disk.since});
      });
    }
    memory.store_in(state);
  }

  /// A sleeper's is caught up by a draw that is not kept, so that to look changes nothing.
  void show_phases(std::uint32_t stride, std::vector<Phase>& phases) const {
    std::vector<bool> is_awake(disks_.size());
    for (const std::uint32_t id : awake_) is_awake[id] = true;
    const auto time = static_cast<double>(sweep_ - epoch_);
    for (std::uint32_t i = 0, id = 0; i < phases.size(); ++i, id += stride) {
      const Words words = Dice{system().random_key, sweep_}.roll(Stream::events, id, 1);
      const double slept = is_awake[id] ? 0 : time - disks_[id].since;
      phases[i] = wandering_.caught_up(disks_[id].phase, slept, {words.a, words.b});
    }
  }

  TickBox box_;
  Wandering wandering_;
  /// To fall asleep and to wake cost more than a trial, and to doze on costs less.
  std::int64_t falls_below_ = wandering_.safe_below(2);
  std::int64_t dozes_below_ = wandering_.safe_below(1);
  Waits waits_ = exponential_quantiles();

  std::vector<Disk> disks_;
  /// What each disk's position has beyond its centre.
  std::vector<Position> images_;
  SlotMap slots_;
  std::vector<std::uint32_t> awake_;
  Calendar calendar_;

  std::uint64_t epoch_;
  std::uint64_t sweep_;
  /// The time at which this sweep began, and the share of it that has gone by.
  double start_ = 0;
  double elapsed_ = 0;
  DrawStream draws_;
  std::uint64_t accepted_ = 0;
};

}  // namespace
}  // namespace activedisks::event

namespace activedisks {

std::unique_ptr<Engine> make_event_engine(const State& state, const EnginePlan& plan,
                                          double caution) {
  return std::make_unique<event::EventEngine>(state, plan, caution);
}

}  // namespace activedisks
