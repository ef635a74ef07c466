#include "run/start_memory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "activedisks/hexatic.hpp"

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

}  // namespace

void StartMemory::remember(const State& start) {
  knows_start_ = true;
  if (!system_.parameters.interacting()) {
    pairs_faded_ = waves_faded_ = 0;
    return;
  }
  pairs_ = ClosePairs(start);
  waves_ = ImposedWaves(start);
  if (waves_.empty()) waves_faded_ = 0;
}

void StartMemory::look(std::uint64_t sweep, std::span<const Position> positions) {
  if (!pairs_faded_) {
    parted_ = pairs_.parted_share(positions);
    is_crystal_ = parted_ < share_to_part && looks_like_a_crystal(sweep, positions);
    if (parted_ >= share_to_part || is_crystal_) pairs_faded_ = sweep, pairs_ = {};
  }
  if (!waves_faded_) {
    const ImposedWaves::Fate fate = waves_.fate(positions);
    waves_stay_ = fate != ImposedWaves::Fate::decayed;
    if (fate != ImposedWaves::Fate::frozen) waves_faded_ = sweep, waves_ = {};
  }
}

/// Order that lasts proves nothing by itself, since a hot crystal may take long to melt. So it
/// counts only where the equilibrium is known to be a crystal.
bool StartMemory::looks_like_a_crystal(std::uint64_t sweep,
                                       std::span<const Position> positions) const {
  const Parameters& model = system_.parameters;
  if (model.longest_persistence() > 0 || system_.species().has_two_sizes() ||
      model.packing_fraction < solid_packing ||
      static_cast<double>(sweep) < crossing_time(system_)) {
    return false;
  }
  std::complex<double> global;
  double local = 0;
  for (const std::complex<double> psi :
       hexatic_order(to_snapshot({system_, sweep, {positions.begin(), positions.end()}}))) {
    global += psi;
    local += std::abs(psi);
  }
  return std::abs(global) >= least_alignment * local;
}

std::optional<std::uint64_t> StartMemory::forgotten_at() const {
  if (!pairs_faded_ || !waves_faded_) return std::nullopt;
  return std::max(*pairs_faded_, *waves_faded_);
}

bool StartMemory::seems_stuck() const {
  return !waves_faded_ || (!pairs_faded_ && parted_ < share_to_part / 2);
}

std::vector<std::string> StartMemory::evidence() const {
  if (!system_.parameters.interacting()) return {"free disks start in their steady state"};
  std::vector<std::string> lines;
  if (is_crystal_) {
    lines.emplace_back(
        "the disks form one crystal, as they should at this density, and have explored their "
        "cages. The acceptance, the pressure and the local structure are steady for this crystal. "
        "Its vacancies and its orientation are still the start's");
  } else {
    lines.push_back(fmt::format("by sweep {}, a third of the start's closest pairs had parted",
                                pairs_faded_.value()));
  }
  if (waves_stay_) {
    lines.push_back(fmt::format(
        "by sweep {}, the dense and dilute parts of the start had exchanged their disks. Their "
        "densities are steady, but their shape may still be the start's",
        waves_faded_.value()));
  } else if (waves_faded_ > 0) {
    lines.push_back(
        fmt::format("by sweep {}, the start's density waves had decayed", waves_faded_.value()));
  }
  return lines;
}

std::string StartMemory::what_remains() const {
  if (!knows_start_) return "an earlier release saved it, and its start cannot be found";
  if (pairs_faded_) {
    return "the dense and dilute parts of the start have neither evened out nor exchanged their "
           "disks";
  }
  return fmt::format("only {:.0f}% of the start's closest pairs have parted, and a third must",
                     std::floor(100 * parted_));
}

void StartMemory::transfer(Archive& archive) {
  archive(knows_start_, pairs_, pairs_faded_, parted_, is_crystal_, waves_, waves_faded_,
          waves_stay_);
  const std::uint64_t disks = system_.parameters.disks;
  Archive::require(pairs_.fits(disks) && waves_.fits(disks));
}

}  // namespace activedisks
