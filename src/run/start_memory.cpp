#include "run/start_memory.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "activedisks/hexatic.hpp"
#include "settings/lengths.hpp"

namespace activedisks {
namespace {

/// About one structural relaxation time. The rest need not part: a cluster keeps its core for long.
constexpr double share_to_part = 1.0 / 3;
/// Equal hard disks are a solid from here on (Bernard and Krauth, Phys. Rev. Lett. 107, 155704).
constexpr double solid_packing = 0.72;
/// The global hexatic order over the local one, in a single grain.
constexpr double least_alignment = 0.8;

/// The time in which a free disk without memory would move the mean distance between disks.
double crossing_time(const System& system) {
  const Parameters& model = system.parameters;
  const double noisy = model.memoryless_share();
  const double squared_step = 2 * model.max_step * model.max_step / 3 *
                              (1 - noisy + noisy * std::pow(model.translational_noise, 2));
  return to_diameters(system.sides()).area() / static_cast<double>(model.disks) / squared_step;
}

bool is_one_grain(const State& state) {
  std::complex<double> global;
  double local = 0;
  for (const std::complex<double> psi : hexatic_order(to_snapshot(state))) {
    global += psi;
    local += std::abs(psi);
  }
  return std::abs(global) >= least_alignment * local;
}

}  // namespace

bool is_solid_in_equilibrium(const Parameters& model) {
  return model.longest_persistence() == 0 && model.largest_diameter() == 1 &&
         model.packing_fraction >= solid_packing && !model.environment().has_forces();
}

bool StartMemory::may_heap() const {
  const Parameters& model = system_.parameters;
  return !gathers() && !model.obstacles.empty() &&
         (model.environment().has_forces() || model.longest_persistence() > 0);
}

void StartMemory::remember(const State& start) {
  knows_start_ = true;
  system_ = start.system;
  if (gathers()) heights_ = {{start, Species::a}, {start, Species::b}};
  if (may_heap()) places_ = {{start, Species::a}, {start, Species::b}};
  if (gathers() || may_heap()) settled_.reset();
  if (!system_.parameters.interacting()) {
    neighbours_done_ = waves_done_ = 0;
    return;
  }
  if (should_be_solid()) {
    began_as_crystal_ = !grown_ && is_one_grain(start);
  } else {
    pairs_ = ClosePairs(start);
  }
  waves_ = ImposedWaves(start);
  if (waves_.empty()) waves_done_ = 0;
}

void StartMemory::recall(const State& start, const State& now) {
  remember(start);
  partings_left_ = 1;
  look(now.sweep, now.positions);
}

void StartMemory::look(std::uint64_t sweep, std::span<const Position> positions) {
  const auto now = [&] { return State{system_, sweep, {positions.begin(), positions.end()}}; };
  if (!neighbours_done_) look_at_neighbours(now());
  if (!settled_) look_at_places(now());
  if (waves_done_) return;
  const ImposedWaves::Fate fate = waves_.fate(positions);
  waves_stay_ = fate == ImposedWaves::Fate::exchanged;
  if (fate != ImposedWaves::Fate::frozen) waves_done_ = sweep, waves_ = {};
}

void StartMemory::look_at_neighbours(const State& now) {
  if (should_be_solid()) {
    const bool explored = static_cast<double>(now.sweep) >= crossing_time(system_);
    if (began_as_crystal_ && explored && is_one_grain(now)) neighbours_done_ = now.sweep;
    return;
  }
  parted_ = pairs_.parted_share(now.positions);
  if (!halfway_ && parted_ >= share_to_part / 2) halfway_ = now.sweep;
  if (parted_ < share_to_part) return;
  parted_ = 0;
  pairs_ = --partings_left_ > 0 ? ClosePairs(now) : ClosePairs();
  if (partings_left_ == 0) neighbours_done_ = now.sweep;
}

void StartMemory::look_at_places(const State& now) {
  const auto has_settled = [&](auto& imprint) { return imprint.have_settled(now); };
  std::erase_if(heights_, has_settled);
  std::erase_if(places_, has_settled);
  if (heights_.empty() && places_.empty()) settled_ = now.sweep;
}

std::uint64_t StartMemory::renewal_time() const {
  if (!neighbours_done_ || !waves_done_ || !settled_) return 0;
  return std::max({*neighbours_done_, 2 * *waves_done_, *settled_});
}

bool StartMemory::was_stuck_at(double sweep) const {
  if (!settled_) return true;
  if (!system_.parameters.interacting()) return false;
  return !waves_done_ || !halfway_ || static_cast<double>(*halfway_) > sweep;
}

std::vector<std::string> StartMemory::evidence() const {
  if (starts_steady(system_.parameters)) return {"free disks start in their steady state"};
  std::vector<std::string> lines;
  if (gathers() || may_heap()) {
    lines.push_back(fmt::format(
        "by sweep {}, the disks had {}", first_sweep_ + settled_.value(),
        gathers() ? "settled or changed places in the force that gathers them"
                  : "crossed the spaces between the obstacles, or come to rest against them"));
  }
  if (!system_.parameters.interacting()) {
    lines.emplace_back("free disks have no neighbours to forget");
    return lines;
  }
  if (is_crystal()) {
    lines.emplace_back(
        "the disks form one crystal, as they should at this density, and have explored their "
        "cages. The acceptance, the pressure and the local structure are steady for this crystal. "
        "Its vacancies and its orientation are still the start's");
  } else {
    lines.push_back(fmt::format("by sweep {}, the disks had changed their neighbours",
                                first_sweep_ + neighbours_done_.value()));
  }
  if (waves_stay_) {
    lines.push_back(fmt::format(
        "by sweep {}, the dense and dilute parts of the start had exchanged their disks. Their "
        "densities are steady, but their shape may still be the start's",
        first_sweep_ + waves_done_.value()));
  } else if (waves_done_ > 0) {
    lines.push_back(fmt::format("by sweep {}, the start's density waves had faded",
                                first_sweep_ + waves_done_.value()));
  }
  return lines;
}

std::string StartMemory::what_remains() const {
  if (!knows_start_) return "an earlier release saved it, and its start cannot be found";
  std::vector<std::string> lacks;
  if (!heights_.empty())
    lacks.emplace_back("the disks have neither come to rest in the force nor changed places in it");
  if (!places_.empty())
    lacks.emplace_back("the disks have yet to cross the spaces between the obstacles");
  if (!waves_done_) {
    lacks.emplace_back(
        "the dense and dilute parts of the start have neither evened out nor exchanged their "
        "disks");
  }
  if (!neighbours_done_ && should_be_solid()) {
    lacks.emplace_back(
        began_as_crystal_
            ? "the crystal has not been seen to explore its cages and stay whole"
            : "these disks should be a crystal, and one that has grown by itself keeps "
              "its defects");
  } else if (!neighbours_done_) {
    lacks.push_back(fmt::format(
        "{}only {:.0f}% of the closest pairs have parted, of the third that must",
        partings_left_ > 1 ? "" : "since the first rearrangement, ", std::floor(100 * parted_)));
  }
  return fmt::format("{}", fmt::join(lacks, ", and "));
}

void StartMemory::transfer(Archive& archive) {
  archive(knows_start_, partings_left_, pairs_, parted_, halfway_, began_as_crystal_,
          neighbours_done_, waves_done_, waves_, waves_stay_);
  if (gathers() || may_heap()) archive(settled_, heights_, places_);
  const std::uint64_t disks = system_.parameters.disks;
  const auto fits = [disks](const auto& imprint) { return imprint.fits(disks); };
  Archive::require(fits(pairs_) && fits(waves_) && std::ranges::all_of(heights_, fits) &&
                   std::ranges::all_of(places_, fits));
}

}  // namespace activedisks
