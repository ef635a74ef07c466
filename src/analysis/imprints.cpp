#include "analysis/imprints.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <tuple>
#include <utility>

#include "activedisks/report.hpp"
#include "analysis/statistics.hpp"
#include "analysis/structure/sorted_disks.hpp"
#include "analysis/vicinity.hpp"
#include "model/layout.hpp"
#include "model/room.hpp"

namespace activedisks {
namespace {

/// One id from each run of `stride`, at a place that does not follow the rows of a lattice.
class DiskSample {
 public:
  explicit DiskSample(std::uint64_t disks) : disks_(disks), stride_((disks + most - 1) / most) {}

  std::vector<std::uint32_t> ids() const {
    std::vector<std::uint32_t> chosen;
    for (std::uint64_t run = 0; id_in(run) < disks_; ++run) chosen.push_back(id_in(run));
    return chosen;
  }
  std::size_t rough_size() const { return disks_ / stride_; }

 private:
  static constexpr std::uint64_t most = 16'384;

  std::uint64_t id_in(std::uint64_t run) const {
    return run * stride_ + ((run + 1) * (run + 1) * 0x9e3779b97f4a7c15 >> 32) % stride_;
  }

  std::uint64_t disks_;
  std::uint64_t stride_;
};

std::vector<std::uint32_t> sample_of(const System& system, Species species) {
  std::vector<std::uint32_t> ids = DiskSample(system.parameters.disks).ids();
  const SpeciesTable table = system.species();
  std::erase_if(ids, [&](std::uint32_t id) { return table.of(id) != species; });
  return ids;
}

/// A wave weaker than this changes a mean by about its square.
constexpr double least_amplitude = 0.05;
/// The disks count as exchanged once their places in a wave correlate this little with the first.
constexpr double most_correlation = 0.1;

/// The longest waves that fit the box, about a hundred, but none under four spacings.
std::vector<Vec2> long_wave_vectors(const System& system) {
  const Box box = to_diameters(system.sides());
  const double waves = std::min(8.0, std::sqrt(static_cast<double>(system.parameters.disks)) / 4);
  const double highest = waves / std::sqrt(box.area());
  const auto most_x = static_cast<int>(highest * box.x);
  const auto most_y = static_cast<int>(highest * box.y);
  std::vector<Vec2> vectors;
  for (int m = 0; m <= most_x; ++m) {
    for (int n = m == 0 ? 1 : -most_y; n <= most_y; ++n) {
      const Vec2 turns{m / box.x, n / box.y};
      if (dot(turns, turns) <= highest * highest) vectors.push_back(2 * std::numbers::pi * turns);
    }
  }
  return vectors;
}

/// Points that lie evenly where a disk has room, if there are solids. Their waves are not the
/// start's.
std::vector<Vec2> room_in(const System& system) {
  if (!system.parameters.environment().has_solids()) return {};
  const Solids solids(system);
  const SolidsView view = solids.view();
  std::vector<Vec2> room;
  for (const Vec2 point : even_points(system.sides(), 16'384)) {
    if (view.has_room(point, diameter / 2.0)) room.push_back(1.0 / diameter * point);
  }
  return room;
}

bool are_among(std::span<const std::uint32_t> ids, std::uint64_t disks) {
  return std::ranges::all_of(ids, [&](std::uint32_t id) { return id < disks; });
}

/// The mean of `to` − `from`.
Estimate mean_change(std::span<const double> from, std::span<const double> to) {
  std::vector<double> changes(to.size());
  std::ranges::transform(to, from, changes.begin(), std::minus());
  return {mean_of(changes), independent_error(changes)};
}

double covariance(std::span<const double> one, std::span<const double> other) {
  std::vector<double> products(one.size());
  std::ranges::transform(one, other, products.begin(), std::multiplies());
  return mean_of(products) - mean_of(one) * mean_of(other);
}

/// The vicinity of a sample, sorted for a search of the pairs that begin in the sample.
struct SortedVicinity {
  SortedVicinity(const State& state, std::span<const std::uint32_t> sample, double range)
      : near(Vicinity::of(state, sample, range)), disks(near.disks, 1.1) {
    std::vector<bool> is_sampled(state.positions.size());
    for (const std::uint32_t id : sample) is_sampled[id] = true;
    for (std::uint32_t i = 0; i < disks.size(); ++i) {
      if (is_sampled[id_at(i)]) sampled.push_back(i);
    }
  }

  std::uint32_t id_at(std::size_t i) const {
    return static_cast<std::uint32_t>(near.disks.ids[disks[i].id]);
  }

  Vicinity near;
  structure::SortedDisks disks;
  /// Their places in `disks`.
  std::vector<std::uint32_t> sampled;
};

}  // namespace

ClosePairs::ClosePairs(const State& start) {
  const DiskSample sample(start.positions.size());
  const std::vector<std::uint32_t> ids = sample.ids();
  const std::size_t wanted = std::max<std::size_t>(16, sample.rough_size() / 8);
  const double largest = start.system.parameters.largest_diameter();
  constexpr double first_gap = 0.1;
  SortedVicinity around(start, ids, largest + first_gap);
  const structure::SortedDisks& disks = around.disks;
  // The search widens slowly, since a dense drop in a vast box has too many distant pairs.
  for (double gap = first_gap; pairs_.size() < wanted && gap < disks.box().longer(); gap *= 2) {
    if (around.near.range < largest + gap) around = SortedVicinity(start, ids, largest + gap);
    pairs_.clear();
    const auto keep = [&](std::size_t i, std::size_t j, double squared, structure::Image) {
      const double contact = touching(1, disks.diameter(i), disks.diameter(j));
      const std::uint32_t one = around.id_at(i);
      const std::uint32_t other = around.id_at(j);
      if (one == other || std::sqrt(squared) > contact + gap) return;
      pairs_.push_back({one, other, to_diameters(start.positions[other] - start.positions[one]),
                        std::sqrt(squared) - contact / 2});
    };
    for (std::size_t part = 0; part < disks.bands(); ++part)
      disks.for_each_pair_of(around.sampled, part, disks.largest_diameter() + gap, keep);
  }
  // By the gap, since an order by the reach would favour the smaller disks.
  const SpeciesTable species = start.system.species();
  std::ranges::sort(pairs_, {}, [&](const Pair& pair) {
    const double contact =
        to_diameters(species.contact(species.of(pair.one), species.of(pair.other)));
    return std::tuple(pair.reach - contact / 2, pair.one, pair.other);
  });
  pairs_.resize(std::min(wanted, pairs_.size()));
}

double ClosePairs::parted_share(std::span<const Position> positions) const {
  if (pairs_.empty()) return 1;
  const auto parted = std::ranges::count_if(pairs_, [&](const Pair& pair) {
    const Vec2 moved = to_diameters(positions[pair.other] - positions[pair.one]) - pair.separation;
    return dot(moved, moved) > pair.reach * pair.reach;
  });
  return static_cast<double>(parted) / static_cast<double>(pairs_.size());
}

bool ClosePairs::fits(std::uint64_t disks) const {
  return std::ranges::all_of(
      pairs_, [&](const Pair& pair) { return std::max(pair.one, pair.other) < disks; });
}

std::complex<double> ImposedWaves::Wave::amplitude(std::span<const Vec2> places) const {
  std::complex<double> sum;
  for (std::uint32_t i = first; i < end; ++i) sum += std::polar(1.0, dot(wave_vector, places[i]));
  return sum / static_cast<double>(end - first);
}

ImposedWaves::ImposedWaves(const State& start) : ids_(DiskSample(start.positions.size()).ids()) {
  for (const std::uint32_t id : ids_) places_.push_back(to_diameters(start.positions[id]));
  const auto first_b = std::ranges::lower_bound(ids_, start.system.species().first_b);
  const auto sample_a = static_cast<std::uint32_t>(first_b - ids_.begin());
  add_waves(start.system, 0, sample_a);
  add_waves(start.system, sample_a, static_cast<std::uint32_t>(ids_.size()));
  if (waves_.empty()) *this = {};
}

void ImposedWaves::add_waves(const System& system, std::uint32_t first, std::uint32_t end) {
  const std::vector<Vec2> vectors = long_wave_vectors(system);
  if (first == end || vectors.empty()) return;
  std::vector<double> powers;
  powers.reserve(vectors.size());
  const std::vector<Vec2> room = room_in(system);
  for (const Vec2 q : vectors) {
    std::complex<double> amplitude = Wave{q, first, end}.amplitude(places_);
    if (!room.empty())
      amplitude -= Wave{q, 0, static_cast<std::uint32_t>(room.size())}.amplitude(room);
    powers.push_back(std::norm(amplitude));
  }

  // By chance the power is exponential, with a mean of 1 / n, or more if there are clusters.
  std::vector<double> sorted = powers;
  std::ranges::sort(sorted);
  constexpr std::size_t fewest_for_a_median = 24;
  const double median = sorted.size() < fewest_for_a_median ? 0 : sorted[sorted.size() / 2];
  const double by_chance = std::max(1.0 / (end - first), median / std::numbers::ln2);
  for (std::size_t k = 0; k < vectors.size(); ++k) {
    if (powers[k] > std::max(16 * by_chance, least_amplitude * least_amplitude))
      waves_.push_back({vectors[k], first, end});
  }
}

ImposedWaves::Fate ImposedWaves::fate(std::span<const Position> positions) const {
  std::vector<Vec2> moves;
  Vec2 drift{};
  for (std::size_t i = 0; i < ids_.size(); ++i) {
    moves.push_back(to_diameters(positions[ids_[i]]) - places_[i]);
    drift += 1 / static_cast<double>(ids_.size()) * moves.back();
  }
  std::vector<Vec2> places;
  for (std::size_t i = 0; i < ids_.size(); ++i) places.push_back(places_[i] + (moves[i] -= drift));

  Fate least = Fate::faded;
  for (const Wave& wave : waves_) {
    const std::complex<double> first = wave.amplitude(places_);
    const std::complex<double> now = wave.amplitude(places);
    const double shared = (now * std::conj(first)).real();
    // Disks that have been exchanged at random still share the wave, and only that.
    const double correlation = (wave.amplitude(moves).real() - shared) / (1 - std::norm(first));
    const bool decayed = shared < least_amplitude / 2 * std::abs(first);
    if (!decayed && correlation >= most_correlation) return Fate::frozen;
    if (std::abs(now) > std::max(std::abs(first) / 2, 2 * least_amplitude)) least = Fate::exchanged;
  }
  return least;
}

bool ImposedWaves::fits(std::uint64_t disks) const {
  const auto within_sample = [&](const Wave& wave) {
    return wave.first < wave.end && wave.end <= ids_.size();
  };
  return places_.size() == ids_.size() && std::ranges::all_of(waves_, within_sample) &&
         are_among(ids_, disks);
}

ImposedHeights::ImposedHeights(const State& start, Species species)
    : ids_(sample_of(start.system, species)), first_(energies_in(start)), earlier_(first_) {}

std::vector<double> ImposedHeights::energies_in(const State& state) const {
  const Environment around = state.system.parameters.environment();
  const Box box = to_diameters(state.system.sides());
  std::vector<double> energies;
  energies.reserve(ids_.size());
  for (const std::uint32_t id : ids_)
    energies.push_back(around.potential_energy(id, to_diameters(state.positions[id]), box));
  return energies;
}

bool ImposedHeights::have_settled(const State& now) {
  if (ids_.empty()) return true;
  if (now.sweep < 2 * earlier_sweep_) return false;
  const std::vector<double> energies = energies_in(now);
  const double spread = std::sqrt(covariance(first_, first_) * covariance(energies, energies));
  const bool exchanged = !(covariance(first_, energies) > most_correlation * spread);
  const Estimate in_all = mean_change(first_, energies);
  const Estimate lately = mean_change(earlier_, energies);
  earlier_ = energies;
  earlier_sweep_ = now.sweep;
  const double fall = std::abs(in_all.value);
  return exchanged || (fall > 20 * lately.error &&
                       std::abs(lately.value) < std::max(0.02 * fall, 2 * lately.error));
}

bool ImposedHeights::fits(std::uint64_t disks) const {
  return first_.size() == ids_.size() && earlier_.size() == ids_.size() && are_among(ids_, disks);
}

ImposedPlaces::ImposedPlaces(const State& start, Species species)
    : ids_(sample_of(start.system, species)),
      scale_(
          layout_scale(start.system.parameters.environment(), to_diameters(start.system.sides()))) {
  for (const std::uint32_t id : ids_) first_.push_back(to_diameters(start.positions[id]));
}

bool ImposedPlaces::have_settled(const State& now) {
  if (ids_.empty()) return true;
  // Under a force, to wander across it proves nothing.
  const Environment around = now.system.parameters.environment();
  std::vector<double> squares;
  for (std::size_t k = 0; k < ids_.size(); ++k) {
    const Vec2 moved = to_diameters(now.positions[ids_[k]]) - first_[k];
    const Vec2 push = around.force_on(ids_[k]);
    squares.push_back(push == Vec2{} ? dot(moved, moved)
                                     : std::pow(dot(moved, push), 2) / dot(push, push));
  }
  const double msd = mean_of(squares);
  if (msd >= std::pow(scale_ / 2, 2)) return true;
  if (now.sweep < 2 * earlier_sweep_) return false;
  earlier_sweep_ = now.sweep;
  return msd < 1.1 * std::exchange(earlier_, msd) && msd >= std::pow(scale_ / 10, 2);
}

bool ImposedPlaces::fits(std::uint64_t disks) const {
  return first_.size() == ids_.size() && are_among(ids_, disks);
}

}  // namespace activedisks
