#include "analysis/motion/lag_averages.hpp"

#include <algorithm>
#include <cmath>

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

void add_row(std::span<double> sums, std::span<const double> row) {
  for (std::size_t column = 0; column < sums.size(); ++column) sums[column] += row[column];
}

/// The mean of a column less one part's pull on it. The pull is weighted by the part's size, so
/// parts may be unequal.
double mean_without(std::span<const double> total, std::span<const double> part,
                    std::size_t column) {
  const double mean = total[column] / total[LagAverages::count];
  return mean - (part[column] - mean * part[LagAverages::count]) / total[LagAverages::count];
}

}  // namespace

double LagAverages::Sums::even_groups() const {
  double squares = 0;
  for (std::size_t group = 0; group < by_group.size(); ++group)
    squares += std::pow(by_group[group][count], 2);
  return std::pow(total[count], 2) / squares;
}

LagAverages::LagAverages(std::size_t own_columns, bool by_species) : columns_(own + own_columns) {
  if (by_species) by_species_.assign(2, LagAverages(own_columns));
}

std::vector<std::pair<const LagAverages&, std::string>> LagAverages::with_species() const {
  if (by_species_.empty()) return {{*this, ""}};
  return {{*this, ""}, {by_species_[0], "_a"}, {by_species_[1], "_b"}};
}

void LagAverages::add(const FramePair& pair, const RowWriter& write) {
  const Grouping& groups = pair.groups;
  latest_.assign(groups.count() * columns_, 0);
  const auto rows = [&](std::size_t first, std::size_t some) {
    return std::span(latest_).subspan(first * columns_, some * columns_);
  };
  for (std::size_t group = 0; group < groups.count(); ++group) {
    const std::span<double> row = rows(group, 1);
    const DisplacementSums& sums = pair.sums[group];
    row[count] = static_cast<double>(groups.disks(group).size());
    row[centred_square] = std::max(0.0, sums.squares - 2 * dot(pair.drift, sums.total) +
                                            row[count] * dot(pair.drift, pair.drift));
    row[square] = pair.remove_drift ? row[centred_square] : sums.squares;
    row[fourth_power] = sums.fourth_powers;
  }
  if (write)
    groups.for_each([&](std::size_t group) { write(groups.disks(group), rows(group, 1)); });

  const std::size_t groups_b = groups.count() - groups.groups_a;
  if (!by_species_.empty()) {
    by_species_[0].accumulate(pair, rows(0, groups.groups_a));
    by_species_[1].accumulate(pair, rows(groups.groups_a, groups_b));
  }
  // A group of the whole has some of each species, or their difference would pass for noise.
  const std::size_t mixed = std::max(groups.groups_a, groups_b);
  for (std::size_t group = mixed; group < groups.count(); ++group)
    add_row(rows(group - mixed, 1), rows(group, 1));
  accumulate(pair, rows(0, mixed));
  for (LagAverages& species : by_species_) species.was_offered_ = !sums_.empty();
}

void LagAverages::accumulate(const FramePair& pair, std::span<const double> rows) {
  tracks_ = pair.tracks;
  const std::size_t groups = rows.size() / columns_;
  Row& whole = whole_;
  whole.assign(columns_, 0);
  const auto row = [&](std::size_t group) { return rows.subspan(group * columns_); };
  for (std::size_t group = 0; group < groups; ++group) add_row(whole, row(group));
  if (whole[count] == 0) return;

  if (sums_.empty()) groups_ = groups;
  if (groups > groups_) {
    // A file's disks may grow in number.
    groups_ = groups;
    for (auto& [other, sums] : sums_) sums.by_group.resize(groups_);
  }
  while (pair.origin / block_length_ >= origin_blocks) double_block_length();
  Sums& sums = sums_[pair.lag];
  if (sums.total.empty()) {
    sums.total.resize(columns_);
    sums.by_group = {groups_, columns_};
    sums.by_block = {origin_blocks, columns_};
  }
  add_row(sums.by_group.numbers().first(rows.size()), rows);
  add_row(sums.total, whole);
  add_row(sums.by_block[pair.origin / block_length_], whole);
  ++sums.origins;
  duration_ = pair.origin + pair.lag;
}

void LagAverages::double_block_length() {
  block_length_ *= 2;
  for (auto& [lag, sums] : sums_) {
    Rows merged(origin_blocks, columns_);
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

std::uint64_t LagAverages::lag_for_rates(double persistence_time) const {
  const auto run = static_cast<double>(duration_);
  const double shortest = std::min(persistence_time, run / 10);
  for (const auto& [lag, sums] : sums_) {
    const auto length = static_cast<double>(lag);
    if (length >= shortest && length * static_cast<double>(sums.origins) >= 0.9 * run) return lag;
  }
  return sums_.rbegin()->first;
}

double LagAverages::mean(std::uint64_t lag, std::size_t column) const {
  const Row& total = sums_.at(lag).total;
  return total[column] / total[count];
}

Estimate LagAverages::estimate(std::uint64_t lag, std::size_t column) const {
  return estimate([&](const LagMeans& means) { return means(lag, column); });
}

Estimate LagAverages::estimate(const LagStatistic& statistic) const {
  Sampling poorest{UINT64_MAX, UINT64_MAX};
  bool by_tracks = tracks_;
  const double value = statistic([&](std::uint64_t lag, std::size_t column) {
    by_tracks = by_tracks && sums_.at(lag).even_groups() >= fewest_tracks;
    poorest = {std::min(poorest.origins, sums_.at(lag).origins),
               std::min(poorest.lags_in_run, duration_ / lag)};
    return mean(lag, column);
  });
  if (!by_tracks && poorest.reaches(blocks_suffice)) return {value, block_error(statistic)};
  if (!by_tracks && tracks_) return {value, not_a_number};
  const double by_groups = group_error(statistic);
  if (!poorest.reaches(blocks_help)) return {value, by_groups};
  const double by_blocks = block_error(statistic);
  const bool collective = std::isnan(by_groups) || by_blocks > plain_excess * by_groups;
  return {value, collective ? by_blocks : by_groups};
}

Estimate LagAverages::between_origins(std::uint64_t lag, const LagStatistic& statistic) const {
  if (!Sampling{sums_.at(lag).origins, duration_ / lag}.reaches(blocks_help))
    return {not_a_number, not_a_number};
  return {statistic(means()), block_error(statistic)};
}

Table LagAverages::table(const std::string& name, std::size_t column) const {
  Table table{{"lag", name, "error"}, {}};
  for (const std::uint64_t lag : lags()) {
    const auto [value, error] = estimate(lag, column);
    table.rows.push_back({static_cast<double>(lag), value, error});
  }
  return table;
}

double LagAverages::group_error(const LagStatistic& statistic) const {
  std::vector<double> left_out;
  for (std::size_t group = 0; group < groups_; ++group) {
    bool has_disks = false;
    const double without = statistic([&](std::uint64_t lag, std::size_t column) {
      const Sums& sums = sums_.at(lag);
      has_disks |= sums.by_group[group][count] > 0;
      return mean_without(sums.total, sums.by_group[group], column);
    });
    if (has_disks) left_out.push_back(without);
  }
  const auto parts = static_cast<double>(left_out.size());
  if (tracks_) return parts * independent_error(left_out);
  // In a slow state the groups stay the strips that they began as, and long waves of density make
  // some faster throughout. Those waves add up to nothing over the box, so they are no error.
  return parts * error_between_neighbours(left_out);
}

double LagAverages::block_error(const LagStatistic& statistic) const {
  std::vector<double> left_out;
  for (std::size_t block = 0; block < origin_blocks; ++block) {
    bool has_origins = false;
    const double without = statistic([&](std::uint64_t lag, std::size_t column) {
      const Sums& sums = sums_.at(lag);
      has_origins |= sums.by_block[block][count] > 0;
      return mean_without(sums.total, sums.by_block[block], column);
    });
    // An empty block would hide the correlation between its neighbours.
    if (has_origins) left_out.push_back(without);
  }
  return static_cast<double>(left_out.size()) * correlated_error(left_out);
}

std::optional<double> LagAverages::drift_share(std::uint64_t lag) const {
  const Sums& sums = sums_.at(lag);
  const double share = 1 - sums.total[centred_square] / sums.total[square];
  // Independent disks give 1 / n by chance, and a lag that few origins serve is noisy.
  const double by_chance = static_cast<double>(sums.origins) / sums.total[count];
  const double noise = std::sqrt(static_cast<double>(lag) / static_cast<double>(duration_));
  return share > (1 + noise) * std::max(0.1, 3 * by_chance) ? std::optional(share) : std::nullopt;
}

bool LagAverages::drifts() const {
  const auto best =
      std::ranges::max_element(sums_, {}, [](const auto& entry) { return entry.second.origins; });
  if (best == sums_.end()) return false;
  std::vector<double> history;
  for (const Row& block : best->second.by_block.unpacked()) {
    if (block[count] > 0) history.push_back(block[square] / block[count]);
  }
  return plainly_trends(history);
}

void LagAverages::keep_own_columns(Shared shared) {
  const auto keep = [&](Row& row) {
    // These did not follow the centre of mass, so it is taken to have stood still.
    const auto kept = static_cast<std::ptrdiff_t>(columns_ - own);
    Archive::require(row.size() >= columns_ - 1);
    const auto first = shared == Shared::last ? row.end() - kept : row.begin() + centred_square;
    Row ours{row[count], row[square], row[fourth_power], row[square]};
    ours.insert(ours.end(), first, first + kept);
    row = std::move(ours);
  };
  for (auto& [lag, sums] : sums_) {
    keep(sums.total);
    for (Rows* packed : {&sums.by_group, &sums.by_block}) {
      std::vector<Row> rows = packed->unpacked();
      std::ranges::for_each(rows, keep);
      *packed = Rows(rows);
    }
  }
}

void LagAverages::transfer(Archive& archive, Shared shared) {
  archive(groups_, block_length_, duration_, sums_);
  if (archive.format() < 3) keep_own_columns(shared);
  for (LagAverages& species : by_species_) {
    archive(species);
    species.was_offered_ = !sums_.empty();
  }
  Archive::require(groups_ >= 1 && groups_ <= TracerGroups::most && block_length_ >= 1);
  for (const auto& [lag, sums] : sums_) {
    Archive::require(lag > 0 && sums.total.size() == columns_);
    Archive::require(sums.by_group.size() == groups_ && sums.by_group.columns() == columns_);
    Archive::require(sums.by_block.size() == origin_blocks && sums.by_block.columns() == columns_);
  }
}

}  // namespace activedisks
