#include "run/history.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>
#include <utility>

#include "analysis/catalog.hpp"
#include "analysis/statistics.hpp"
#include "settings/complete.hpp"
#include "settings/lengths.hpp"
#include "settings/selection.hpp"
#include "settings/stages.hpp"

namespace activedisks {
namespace {

constexpr std::array watched_keys{"acceptance", "mean_cluster_size", "weighted_cluster_size"};
constexpr std::size_t fewest_to_fit = 8;
/// A fit begins at this share of the warm-up. Earlier samples would pin it down better, but they
/// follow 1 / t less well.
constexpr double fit_from = 0.2;

bool follows_acceptance(const std::string& key) {
  return has_trait(key, Quantity::follows_acceptance);
}

std::uint64_t watch_interval(const RunOptions& options) {
  const auto worthwhile = static_cast<std::uint64_t>(
      std::clamp(parameters_of(options).longest_persistence() / 2, 100.0, 1e14));
  return options.sample_every * std::max<std::uint64_t>(1, worthwhile / options.sample_every);
}

/// A crystal that has formed from disorder, in the start or in a stage, has defects of its own.
bool may_have_grown_crystal(const RunOptions& options) {
  for (std::size_t stage = 0; stage < options.stages.size(); ++stage) {
    if (!is_solid_in_equilibrium(model_of_stage(options, stage))) return true;
  }
  return options.init == "compress";
}

double second_largest(const ClusterCensus& census) {
  const auto largest = census.entries.rbegin();
  if (largest->count > 1) return largest->size;
  return census.entries.size() > 1 ? std::next(largest)->size : 0;
}

}  // namespace

History::History(const RunOptions& options, const System& system, bool with_clusters,
                 std::uint64_t sweep)
    : model_(parameters_of(options)),
      box_(model_.sides()),
      gathers_(model_.environment().gathers_disks()),
      tracer_stride_(tracer_stride(options)),
      interval_(watch_interval(options)),
      phase_(options.warmup % interval_),
      with_clusters_(with_clusters),
      first_sweep_(sweep),
      sweep_(sweep),
      second_drop_since_(sweep),
      start_(system, may_have_grown_crystal(options), staged_sweeps(options)) {}

std::uint64_t History::next_sample(std::uint64_t sweep) const {
  return sweep + interval_ - (sweep + interval_ - phase_) % interval_;
}

bool History::needs_positions(std::uint64_t sweep) const {
  if (!start_.is_watching() || !is_sample(sweep)) return false;
  const std::uint64_t samples = sweep / interval_;
  return samples % std::max<std::uint64_t>(1, std::bit_floor(samples) / 8) == 0;
}

bool History::needs_tracers(std::uint64_t sweep) const { return gathers_ && is_sample(sweep); }

std::string History::key_of(std::size_t series) const {
  if (series < energy_a) return watched_keys.at(series);
  const std::string key = model_.trap > 0 ? "mean_square_radius" : "mean_height";
  return model_.disks_b() == 0 ? key : key + (series == energy_a ? "_a" : "_b");
}

void History::add(std::uint64_t sweep, const Sample& sample) {
  const bool due = sweep == next_sample(sweep_);
  sweep_ = sweep;
  recent_ += sample.counters;
  if (!with_clusters_) second_drop_since_ = sweep_;
  if (!due) return;
  if (needs_positions(sweep_)) start_.look(sweep_, sample.positions);
  const Counters counters = std::exchange(recent_, {});
  series_[acceptance].add(static_cast<double>(counters.accepted) /
                          std::max(1.0, static_cast<double>(counters.trials)));
  if (with_clusters_) add_census(sample.census.value());
  if (gathers_) add_energies(sample.positions);
}

void History::add_energies(std::span<const Position> positions) {
  const Environment around = model_.environment();
  const std::size_t thinning = positions.size() == model_.disks ? 1 : tracer_stride_;
  const std::uint64_t first_b = model_.disks - model_.disks_b();
  std::vector<double> of_a;
  std::vector<double> of_b;
  for (std::uint64_t id = 0; id < model_.disks; id += tracer_stride_) {
    (id < first_b ? of_a : of_b)
        .push_back(around.potential_energy(id, to_diameters(positions[id / thinning]), box_));
  }
  if (!of_a.empty()) series_[energy_a].add(mean_of(of_a));
  if (!of_b.empty()) series_[energy_b].add(mean_of(of_b));
}

void History::add_census(const ClusterCensus& census) {
  series_[mean_size].add(census.mean_size());
  series_[weighted_size].add(census.weighted_size());

  // Clusters that meet and part change their size abruptly. Drops do not, until they merge.
  const double size = second_largest(census);
  const double least = std::max(200.0, static_cast<double>(model_.disks) / 20);
  if (size < least || std::abs(size - second_drop_) > size / 5) second_drop_since_ = sweep_;
  second_drop_ = size;
}

std::vector<Drift> History::drifts(std::uint64_t from, std::uint64_t to) const {
  return fit_since(fit_from * static_cast<double>(from), from, to);
}

std::vector<Drift> History::recent_drifts() const {
  return fit_since(0.4 * static_cast<double>(sweep_), sweep_, 3 * sweep_);
}

std::vector<Drift> History::fit_since(double sweep, std::uint64_t from, std::uint64_t to) const {
  std::vector<Drift> found;
  if (to <= from) return found;
  // Before about this time the disks have hardly met, and nothing falls like 1 / t.
  const double delay = 3 * memory_time(model_) + static_cast<double>(interval_);
  const auto start =
      static_cast<double>(next_sample(first_sweep_)) - static_cast<double>(interval_);
  const Period averaged{delay + static_cast<double>(from), delay + static_cast<double>(to)};

  for (std::size_t k = 0; k < watched; ++k) {
    const std::vector<double> means = series_[k].block_means();
    const auto block = static_cast<double>(series_[k].block_length() * interval_);
    const auto blocks = static_cast<double>(means.size());
    const double skipped = std::floor(std::clamp((sweep - start) / block, 0.0, blocks));
    const auto fitted = std::span(means).subspan(static_cast<std::size_t>(skipped));
    if (fitted.size() < fewest_to_fit) continue;
    const Period sampled{delay + start + skipped * block, delay + start + blocks * block};
    found.push_back({key_of(k), fit_transient(fitted, sampled, averaged)});
  }
  return found;
}

void History::widen_errors(Report& report, std::uint64_t from) const {
  const std::vector<Drift> found = drifts(from, sweep_);
  if (found.empty()) return;
  double worst_share = 0;
  double worst_ratio = 0;
  for (const auto& [key, transient] : found) {
    if (!transient.exceeds(0, 2) || transient.noise == 0) continue;
    worst_share = std::max(worst_share, transient.allowance());
    worst_ratio = std::max(worst_ratio, transient.allowance() / transient.noise);
  }
  for (auto& [key, result] : report.results) {
    if (!result || std::isnan(result->error)) continue;
    const double size = std::abs(result->value);
    const auto own =
        follows_acceptance(key) ? found.begin() : std::ranges::find(found, key, &Drift::key);
    // Any other result is taken to be as far out as the worst plain drift, as a share or in
    // errors, whichever is less.
    const double bias = own != found.end()
                            ? own->transient.allowance() * size
                            : std::min(worst_share * size, worst_ratio * result->error);
    result->error = std::hypot(result->error, bias);
  }
}

bool History::allows_for(const std::string& key) {
  return std::ranges::count(watched_keys, key) > 0 || follows_acceptance(key);
}

double History::recent_cluster_size() const {
  const std::vector<double> means = series_[weighted_size].block_means();
  return means.empty() ? 1 : mean_of(std::span(means).subspan(means.size() / 2));
}

void History::transfer(Archive& archive) {
  keeps_old_lengths_ = keeps_old_lengths_ || archive.format() < 3;
  if (archive.format() == 1) return;
  const std::uint64_t expected = sweep_;
  archive(with_clusters_, first_sweep_, sweep_, recent_, second_drop_, second_drop_since_);
  for (Series& series : std::span(series_).first(gathers_ ? watched : energy_a)) archive(series);
  Archive::require(sweep_ == expected && first_sweep_ <= second_drop_since_ &&
                   second_drop_since_ <= sweep_);
  if (archive.format() > 2) archive(keeps_old_lengths_, start_);
}

}  // namespace activedisks
