#include "scan/pooling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "activedisks/errors.hpp"
#include "analysis/catalog.hpp"
#include "analysis/statistics.hpp"
#include "scan/agreement.hpp"
#include "scan/common_bins.hpp"

namespace activedisks {
namespace {

using ColumnNames = std::vector<std::string>;
using Numbers = std::vector<double>;

std::size_t place_among(const ColumnNames& names, const std::string& name) {
  return std::ranges::find(names, name) - names.begin();
}

bool is_among(const ColumnNames& names, const std::string& name) {
  return place_among(names, name) < names.size();
}

bool is_error(const std::string& column) { return column == "error" || column.ends_with("_error"); }

bool is_result(const std::string& column) {
  return std::ranges::count(known_results(), column, &Quantity::key) > 0;
}

/// With its keys filled in.
Pooling pooling_of(const std::string& table) {
  static const std::vector<Curve> curves = known_curves();
  const auto curve = std::ranges::find_if(curves, [&](const Curve& some) {
    return table == some.table || table == some.table + "_a" || table == some.table + "_b";
  });
  // The series is the one table that no measurement describes.
  if (curve == curves.end()) return {.keys = {"sweep"}};
  Pooling pooling = curve->pooling;
  if (!pooling.keys.empty()) return pooling;
  if (!curve->family.empty()) pooling.keys.push_back(curve->family);
  pooling.keys.push_back(curve->x.column);
  return pooling;
}

/// Where each column of the pooled table is, by what it does.
struct PooledColumns {
  struct Mean {
    std::size_t value;
    std::size_t error;
  };

  ColumnNames names;
  std::vector<std::size_t> keys;
  std::optional<std::size_t> count;
  std::vector<Mean> means;

  PooledColumns(std::span<const Table> tables, const ColumnNames& key_names) {
    // Replicas that different releases ran may differ in their columns.
    for (const Table& table : tables) {
      for (const std::string& name : table.columns) place_for(name);
    }
    for (const std::string& key : key_names) keys.push_back(place_for(key));
    for (std::size_t column = 0, given = names.size(); column < given; ++column) {
      const std::string name = names[column];
      if (name == "count") {
        count = column;
      } else if (!is_among(key_names, name) && !is_error(name)) {
        const bool follows = column + 1 < given && names[column + 1] == "error";
        means.push_back({column, follows ? column + 1 : place_for(name + "_error")});
      }
    }
    names.emplace_back("replicas");
  }

  /// The table's rows with these columns. Those that it lacks are NaN.
  Table arranged(const Table& table) const {
    Table result{names, std::vector(table.rows.size(), Numbers(names.size(), not_a_number))};
    for (std::size_t column = 0; column < table.columns.size(); ++column) {
      const std::size_t place = place_among(names, table.columns[column]);
      for (std::size_t row = 0; row < table.rows.size(); ++row)
        result.rows[row][place] = table.rows[row][column];
    }
    return result;
  }

 private:
  std::size_t place_for(const std::string& name) {
    if (!is_among(names, name)) names.push_back(name);
    return place_among(names, name);
  }
};

/// Gives each value of a key the number by which its rows are matched and sorted.
class KeyOrder {
 public:
  /// Wave numbers stay as the user listed them, since the results are at the first.
  explicit KeyOrder(const std::string& key) : as_listed_(key == "q") {}

  double rank_of(double value) {
    // Machines may differ in the last bits of a key that is computed, such as the middle of a bin.
    const double slack = 1e-13 * std::abs(value);
    const auto near = ranks_.lower_bound(value - slack);
    if (near != ranks_.end() && near->first <= value + slack) return near->second;
    const double rank = as_listed_ ? static_cast<double>(ranks_.size()) : value;
    return ranks_[value] = rank;
  }

 private:
  bool as_listed_;
  std::map<double, double> ranks_;
};

/// The replicas' rows, matched by their keys.
struct MatchedRows {
  /// By the ranks of the keys, and then by replica.
  std::map<Numbers, std::map<std::size_t, const Numbers*>> rows;
  /// The replicas that have any row of each curve. A table with no family has the one curve 0.
  std::map<double, std::set<std::size_t>> curves;

  MatchedRows(std::span<const Table> tables, const PooledColumns& columns, bool has_family)
      : has_family_(has_family) {
    std::vector<KeyOrder> orders;
    orders.reserve(columns.keys.size());
    for (const std::size_t key : columns.keys) orders.emplace_back(columns.names[key]);
    for (std::size_t replica = 0; replica < tables.size(); ++replica) {
      for (const Numbers& row : tables[replica].rows) {
        Numbers ranks(orders.size());
        for (std::size_t k = 0; k < orders.size(); ++k)
          ranks[k] = orders[k].rank_of(row[columns.keys[k]]);
        rows[ranks][replica] = &row;
        curves[curve_of(ranks)].insert(replica);
      }
    }
  }

  double curve_of(const Numbers& ranks) const { return has_family_ ? ranks.front() : 0; }

 private:
  bool has_family_;
};

/// Adds one row from those of some of `all` the replicas, unless they are too few.
void add_pooled_row(PooledTable& pooled, const std::vector<const Numbers*>& rows, std::size_t all,
                    const PooledColumns& columns, bool weighted) {
  // A replica that saw no cluster of some size has a weight of zero there, and is not left out.
  const auto are_enough = [&](std::size_t some) { return weighted || are_most(some, all); };
  if (!are_enough(rows.size())) return;
  Numbers& result = pooled.table.rows.emplace_back(*rows.front());
  if (columns.count) {
    for (const Numbers* row : std::span(rows).subspan(1))
      result[*columns.count] += (*row)[*columns.count];
  }
  std::size_t fewest = rows.size();
  for (const auto [value, error] : columns.means) {
    std::vector<Estimate> estimates;
    std::vector<double> weights;
    for (const Numbers* row : rows) {
      if (std::isnan((*row)[value])) continue;
      estimates.push_back({(*row)[value], (*row)[error]});
      weights.push_back(weighted ? (*row)[columns.count.value()] : 1);
    }
    result[value] = result[error] = not_a_number;
    if (!are_enough(estimates.size())) continue;
    const Estimate mean = combined(estimates, weights);
    result[value] = mean.value;
    result[error] = mean.error;
    fewest = std::min(fewest, estimates.size());
    if (estimates.size() < rows.size() && is_result(columns.names[value]))
      pooled.partial_results.insert(columns.names[value]);
  }
  result.back() = static_cast<double>(fewest);
}

void require_keys(const std::string& name, const Table& table, const PooledColumns& columns) {
  for (const std::size_t key : columns.keys) {
    if (std::ranges::any_of(table.rows, [key](const Numbers& row) { return std::isnan(row[key]); }))
      throw InputError(fmt::format("a row of {}.csv has no {}", name, columns.names[key]));
  }
}

}  // namespace

void forget_errors(Table& table) {
  for (std::size_t column = 0; column < table.columns.size(); ++column) {
    if (!is_error(table.columns[column])) continue;
    for (Numbers& row : table.rows) row[column] = not_a_number;
  }
}

PooledTable pool_tables(const std::string& name, std::span<const Table> tables) {
  using enum Pooling::Rows;
  const Pooling pooling = pooling_of(name);
  const PooledColumns columns(tables, pooling.keys);
  std::vector<Table> alike;
  for (const Table& table : tables)
    require_keys(name, alike.emplace_back(columns.arranged(table)), columns);
  if (pooling.rows == own_bins) share_bins(alike);

  const MatchedRows matched(alike, columns, pooling.rows == own_bins);
  const Numbers nothing_found(columns.names.size(), 0);
  PooledTable pooled{{columns.names, {}}, {}};
  for (const auto& [ranks, by_replica] : matched.rows) {
    std::vector<const Numbers*> rows;
    for (const auto& [replica, row] : by_replica) rows.push_back(row);
    if (pooling.rows == histogram || pooling.rows == own_bins)
      rows.resize(matched.curves.at(matched.curve_of(ranks)).size(), &nothing_found);
    add_pooled_row(pooled, rows, tables.size(), columns, pooling.rows == means_over_count);
  }
  return pooled;
}

}  // namespace activedisks
