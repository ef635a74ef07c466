#include "analysis/motion/lag_averages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "activedisks/errors.hpp"
#include "analysis/statistics.hpp"

namespace activedisks {
namespace {

constexpr std::size_t origin_blocks = 64;

/// How well a run samples a lag. Origins closer than the lag overlap, so its length counts too.
struct Sampling {
  std::uint64_t origins;
  std::uint64_t lags_in_run;

  bool reaches(Sampling needed) const {
    return origins >= needed.origins && lags_in_run >= needed.lags_in_run;
  }
};
constexpr Sampling blocks_help{8, 5};
constexpr Sampling blocks_suffice{20, 50};

/// Both errors are noisy, so always taking the larger would overstate them. A smaller ratio than
/// this is within their noise.
constexpr double plain_excess = 1.4;
/// An error between fewer tracks says little.
constexpr double fewest_tracks = 5;

/// One thread takes a whole group, so the thread count changes no bit.
template <class Work>
void for_each_group(const Grouping& groups, Work work) {
  constexpr std::size_t disks_worth_threads = 30'000;
  if (groups.bounds.back() < disks_worth_threads) {
    for (std::size_t group = 0; group < groups.count(); ++group) work(group);
  } else {
#pragma omp parallel for
    for (std::size_t group = 0; group < groups.count(); ++group) work(group);
  }
}

void add_row(std::span<double> sums, std::span<const double> row) {
  for (std::size_t column = 0; column < sums.size(); ++column) sums[column] += row[column];
}

/// The mean of a column less one part's pull on it. The pull is weighted by the part's size, so
/// parts may be unequal.
double mean_without(std::span<const double> total, std::span<const double> part,
                    std::size_t column) {
  const double mean = total[column] / total[Observables::count];
  return mean - (part[column] - mean * part[Observables::count]) / total[Observables::count];
}

}  // namespace

Grouping Grouping::of(TracerGroups groups) {
  Grouping grouping{.groups_a = groups.count_a()};
  for (std::size_t group = 0; group <= groups.count(); ++group)
    grouping.bounds.push_back(groups.first(group));
  return grouping;
}

double LagAverages::Sums::even_groups() const {
  double squares = 0;
  for (const Row& row : by_group) squares += std::pow(row[Observables::count], 2);
  return std::pow(total[Observables::count], 2) / squares;
}

void LagAverages::Sums::transfer(Archive& archive) {
  archive(origins, total, by_group, by_block);
  if (archive.format() > 2) return;
  // These did not follow the centre of mass, so it is taken to have stood still.
  const auto add_column = [](Row& row) {
    Archive::require(row.size() >= Observables::centred_square);
    const double square = row[Observables::square];
    row.insert(row.begin() + Observables::centred_square, square);
  };
  add_column(total);
  std::ranges::for_each(by_group, add_column);
  std::ranges::for_each(by_block, add_column);
}

LagAverages::LagAverages(MotionOptions options)
    : options_(std::move(options)), observables_(options_) {
  if (!(options_.persistence_time >= 0)) {
    throw InputError(
        fmt::format("the persistence time must be at least 0, not {}", options_.persistence_time));
  }
  if (!options_.disks_b) return;
  MotionOptions alone = options_;
  alone.van_hove = false;
  alone.disks_b.reset();
  by_species_.assign(2, LagAverages(alone));
}

void LagAverages::follow_tracks() {
  options_.tracks = true;
  for (LagAverages& species : by_species_) species.follow_tracks();
}

TracerGroups LagAverages::groups_of(std::uint64_t disks) const {
  const TracerGroups groups{disks, options_.disks_b.value_or(0)};
  if (groups.disks_b <= disks) return groups;
  throw InputError(fmt::format("{} of {} disks cannot be species B", groups.disks_b, disks));
}

void LagAverages::add(std::uint64_t origin, std::uint64_t lag, std::span<const Vec2> from,
                      std::span<const Vec2> to) {
  add(origin, lag, from, to, Grouping::of(groups_of(from.size())));
}

void LagAverages::add(std::uint64_t origin, std::uint64_t lag, std::span<const Vec2> from,
                      std::span<const Vec2> to, const Grouping& groups, std::optional<Vec2> drift) {
  std::vector<DisplacementSums> sums(groups.count());
  for_each_group(groups, [&](std::size_t group) {
    DisplacementSums sum;
    for (std::size_t i = groups.bounds[group]; i < groups.bounds[group + 1]; ++i)
      sum += DisplacementSums::of(to[i] - from[i]);
    sums[group] = sum;
  });
  const Vec2 used = begin_pair(groups, sums, drift);
  if (!observables_.needs_only_sums()) {
    for_each_group(groups, [&](std::size_t group) {
      const std::size_t first = groups.bounds[group];
      const std::size_t size = groups.size(group);
      observables_.write_rest(from.subspan(first, size), to.subspan(first, size), used,
                              row_of(group));
    });
  }
  end_pair(origin, lag, groups);
}

void LagAverages::add(std::uint64_t origin, std::uint64_t lag, TracerGroups groups,
                      std::span<const DisplacementSums> sums) {
  const Grouping grouping = Grouping::of(groups);
  begin_pair(grouping, sums, std::nullopt);
  end_pair(origin, lag, grouping);
}

Vec2 LagAverages::begin_pair(const Grouping& groups, std::span<const DisplacementSums> sums,
                             std::optional<Vec2> drift) {
  Vec2 total{};
  for (const DisplacementSums& sum : sums) total += sum.total;
  const Vec2 used = drift.value_or(1 / static_cast<double>(groups.bounds.back()) * total);
  latest_.resize(groups.count() * observables_.columns());
  for (std::size_t group = 0; group < groups.count(); ++group)
    observables_.write(groups.size(group), sums[group], used, row_of(group));
  return used;
}

std::span<double> LagAverages::row_of(std::size_t group) {
  return std::span(latest_).subspan(group * observables_.columns(), observables_.columns());
}

void LagAverages::end_pair(std::uint64_t origin, std::uint64_t lag, const Grouping& groups) {
  const std::size_t columns = observables_.columns();
  const std::size_t groups_a = groups.groups_a;
  const std::size_t groups_b = groups.count() - groups_a;
  if (!by_species_.empty()) {
    by_species_[0].accumulate(origin, lag, std::span(latest_).first(groups_a * columns), groups_a);
    by_species_[1].accumulate(origin, lag, std::span(latest_).last(groups_b * columns), groups_b);
  }
  // A group of the whole has some of each species, or their difference would pass for noise.
  const std::size_t mixed = std::max(groups_a, groups_b);
  for (std::size_t group = mixed; group < groups.count(); ++group) {
    add_row(row_of(group - mixed), row_of(group));
  }
  accumulate(origin, lag, std::span(latest_).first(mixed * columns), mixed);
}

void LagAverages::accumulate(std::uint64_t origin, std::uint64_t lag, std::span<const double> rows,
                             std::size_t groups) {
  Row whole(observables_.columns());
  const auto row = [&](std::size_t group) { return rows.subspan(group * rows.size() / groups); };
  for (std::size_t group = 0; group < groups; ++group) add_row(whole, row(group));
  if (whole[Observables::count] == 0) return;

  if (sums_.empty()) groups_ = groups;
  if (groups > groups_) {
    // A file's disks may grow in number.
    groups_ = groups;
    for (auto& [other, sums] : sums_) sums.by_group.resize(groups_, Row(observables_.columns()));
  }
  while (origin / block_length_ >= origin_blocks) double_block_length();
  Sums& sums = sums_[lag];
  if (sums.total.empty()) {
    sums.total.resize(observables_.columns());
    sums.by_group.assign(groups_, sums.total);
    sums.by_block.assign(origin_blocks, sums.total);
  }
  for (std::size_t group = 0; group < groups; ++group) add_row(sums.by_group[group], row(group));
  add_row(sums.total, whole);
  add_row(sums.by_block[origin / block_length_], whole);
  ++sums.origins;
  duration_ = origin + lag;
}

void LagAverages::double_block_length() {
  block_length_ *= 2;
  for (auto& [lag, sums] : sums_) {
    std::vector<Row> merged(origin_blocks, Row(observables_.columns()));
    for (std::size_t block = 0; block < origin_blocks; ++block) {
      add_row(merged[block / 2], sums.by_block[block]);
    }
    sums.by_block = std::move(merged);
  }
}

std::vector<std::uint64_t> LagAverages::lags() const {
  std::vector<std::uint64_t> lags;
  lags.reserve(sums_.size());
  for (const auto& [lag, sums] : sums_) lags.push_back(lag);
  return lags;
}

double LagAverages::mean(std::uint64_t lag, std::size_t column) const {
  const Row& total = sums_.at(lag).total;
  return total[column] / total[Observables::count];
}

Estimate LagAverages::estimate(std::uint64_t lag, std::size_t column) const {
  return estimate([&](const LagMeans& means) { return means(lag, column); });
}

Estimate LagAverages::estimate(const LagStatistic& statistic) const {
  Sampling poorest{UINT64_MAX, UINT64_MAX};
  bool by_tracks = options_.tracks;
  const double value = statistic([&](std::uint64_t lag, std::size_t column) {
    by_tracks = by_tracks && sums_.at(lag).even_groups() >= fewest_tracks;
    poorest = {std::min(poorest.origins, sums_.at(lag).origins),
               std::min(poorest.lags_in_run, duration_ / lag)};
    return mean(lag, column);
  });
  if (!by_tracks && poorest.reaches(blocks_suffice)) return {value, block_error(statistic)};
  if (!by_tracks && options_.tracks) return {value, not_a_number};
  const double by_groups = group_error(statistic);
  if (!poorest.reaches(blocks_help)) return {value, by_groups};
  const double by_blocks = block_error(statistic);
  const bool collective = std::isnan(by_groups) || by_blocks > plain_excess * by_groups;
  return {value, collective ? by_blocks : by_groups};
}

double LagAverages::group_error(const LagStatistic& statistic) const {
  std::vector<double> left_out;
  for (std::size_t group = 0; group < groups_; ++group) {
    bool has_disks = false;
    const double without = statistic([&](std::uint64_t lag, std::size_t column) {
      const Sums& sums = sums_.at(lag);
      has_disks |= sums.by_group[group][Observables::count] > 0;
      return mean_without(sums.total, sums.by_group[group], column);
    });
    if (has_disks) left_out.push_back(without);
  }
  const auto count = static_cast<double>(left_out.size());
  if (options_.tracks) return count * independent_error(left_out);
  // In a slow state the groups stay the strips that they began as, and long waves of density make
  // some faster throughout. Those waves add up to nothing over the box, so they are no error.
  return count * error_between_neighbours(left_out);
}

double LagAverages::block_error(const LagStatistic& statistic) const {
  std::vector<double> left_out;
  for (std::size_t block = 0; block < origin_blocks; ++block) {
    bool has_origins = false;
    const double without = statistic([&](std::uint64_t lag, std::size_t column) {
      const Sums& sums = sums_.at(lag);
      has_origins |= sums.by_block[block][Observables::count] > 0;
      return mean_without(sums.total, sums.by_block[block], column);
    });
    // An empty block would hide the correlation between its neighbours.
    if (has_origins) left_out.push_back(without);
  }
  return static_cast<double>(left_out.size()) * correlated_error(left_out);
}

std::optional<double> LagAverages::drift_share(std::uint64_t lag) const {
  const Sums& sums = sums_.at(lag);
  const double share =
      1 - sums.total[Observables::centred_square] / sums.total[Observables::square];
  // Independent disks give 1 / n by chance, and a lag that few origins serve is noisy.
  const double by_chance = static_cast<double>(sums.origins) / sums.total[Observables::count];
  const double noise = std::sqrt(static_cast<double>(lag) / static_cast<double>(duration_));
  return share > (1 + noise) * std::max(0.1, 3 * by_chance) ? std::optional(share) : std::nullopt;
}

bool LagAverages::drifts() const {
  const auto best =
      std::ranges::max_element(sums_, {}, [](const auto& entry) { return entry.second.origins; });
  if (best == sums_.end()) return false;
  std::vector<double> history;
  for (const Row& block : best->second.by_block) {
    const double count = block[Observables::count];
    if (count > 0) history.push_back(block[Observables::square] / count);
  }
  return plainly_trends(history);
}

void LagAverages::transfer(Archive& archive) {
  archive(groups_, block_length_, duration_, sums_);
  for (LagAverages& species : by_species_) archive(species);
  Archive::require(groups_ >= 1 && groups_ <= TracerGroups::most && block_length_ >= 1);
  const auto fits = [&](const Row& row) { return row.size() == observables_.columns(); };
  for (const auto& [lag, sums] : sums_) {
    Archive::require(lag > 0 && fits(sums.total));
    Archive::require(sums.by_group.size() == groups_ && std::ranges::all_of(sums.by_group, fits));
    Archive::require(sums.by_block.size() == origin_blocks &&
                     std::ranges::all_of(sums.by_block, fits));
  }
}

}  // namespace activedisks
