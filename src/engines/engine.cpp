#include "activedisks/engine.hpp"

#include <algorithm>
#include <bit>
#include <stdexcept>
#include <utility>

namespace activedisks {
namespace {

[[noreturn]] void refuse_sums() { throw std::logic_error("this engine makes no sums"); }

}  // namespace

Engine::Engine(const State& state, EngineInfo info)
    : system_(state.system), info_(std::move(info)), collected_sweep_(state.sweep) {
  const std::uint64_t disks = system_.parameters.disks;
  if (state.positions.size() != disks || state.phases.size() != disks) {
    throw std::invalid_argument("a state needs one position and one phase for each disk");
  }
}

bool Engine::has_room_for(const Leg& leg) const {
  if (!makes_sums()) return under_way_.size() < max_legs_under_way;
  const auto copies_disks = [](const Leg& some) { return some.stride != 0; };
  const auto copying = [&] { return std::ranges::count_if(under_way_, copies_disks); };
  return under_way_.size() < max_light_legs &&
         (!copies_disks(leg) || std::cmp_less(copying(), max_legs_under_way));
}

void Engine::submit(const Leg& leg) {
  if (!has_room_for(leg)) throw std::logic_error("too many legs under way");
  if ((leg.contact_distance || leg.tracking || leg.contact_fit) && !makes_sums()) refuse_sums();
  if (!(leg.contact_distance.value_or(1) >= 1)) {
    throw std::invalid_argument("a leg's contact distance must be at least a diameter");
  }
  if (leg.contact_fit && !(leg.contact_fit->window > 0 && leg.contact_fit->largest_diameter > 0)) {
    throw std::invalid_argument(
        "a leg's fit of the contacts needs a window and a diameter above 0");
  }
  if (leg.stride != 0 && !std::has_single_bit(leg.stride)) {
    throw std::invalid_argument("a leg's stride must be zero or a power of two");
  }
  begin(leg);
  under_way_.push_back(leg);
}

Sample Engine::collect() {
  if (under_way_.empty()) throw std::logic_error("no leg is under way");
  const Leg leg = std::move(under_way_.front());
  under_way_.pop_front();

  Sample sample{.sweep = collected_sweep_ + leg.sweeps};
  sample.positions.resize(leg.sample_size(system_.parameters.disks));
  sample.phases.resize(leg.with_phases ? sample.positions.size() : 0);
  finish(leg, collected_sweep_, sample);
  collected_sweep_ = sample.sweep;
  return sample;
}

Sample Engine::run(const Leg& leg) {
  if (!under_way_.empty()) throw std::logic_error("a leg is still under way");
  submit(leg);
  return collect();
}

std::vector<Vec2> Engine::kept_frame(std::uint64_t /*time*/) { refuse_sums(); }

void Engine::keep_frame(const Tracking& /*tracking*/, std::span<const Vec2> /*frame*/) {
  refuse_sums();
}

Counters Engine::advance(std::uint64_t sweeps) { return run({.sweeps = sweeps}).counters; }

State Engine::state() {
  Sample sample = run({.stride = 1, .with_phases = true});
  State state{system_, sample.sweep, std::move(sample.positions), std::move(sample.phases)};
  remember(state);
  return state;
}

}  // namespace activedisks
