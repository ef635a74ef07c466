#include "scan/common_bins.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <vector>

namespace activedisks {
namespace {

namespace bin_column {
enum : std::size_t { family, low, high, middle, density, error };
}

/// The upper edges of the bins, by the value of the family.
using UpperEdges = std::map<double, std::set<double>>;

UpperEdges upper_edges_of(const Table& table) {
  UpperEdges edges;
  for (const std::vector<double>& row : table.rows)
    edges[row[bin_column::family]].insert(row[bin_column::high]);
  return edges;
}

/// Those that cut no bin of any table.
UpperEdges shared_edges_of(std::span<const Table> tables) {
  std::vector<UpperEdges> each;
  UpperEdges shared;
  for (const Table& table : tables) {
    for (const auto& [curve, own] : each.emplace_back(upper_edges_of(table)))
      shared[curve].insert(own.begin(), own.end());
  }
  for (const UpperEdges& edges : each) {
    for (const auto& [curve, own] : edges) {
      std::erase_if(shared[curve], [&own = own](double edge) {
        return edge < *own.rbegin() && !own.contains(edge);
      });
    }
  }
  return shared;
}

void join_bins(Table& table, const UpperEdges& edges) {
  using namespace bin_column;
  std::vector<std::vector<double>> joined;
  for (const std::vector<double>& row : table.rows) {
    const double edge = *edges.at(row[family]).lower_bound(row[high]);
    if (joined.empty() || joined.back()[family] != row[family] || joined.back()[high] != edge) {
      std::vector<double>& opened = joined.emplace_back(row);
      opened[high] = edge;
      opened[middle] = (row[low] + edge) / 2;
      opened[density] = opened[error] = 0;
    }
    std::vector<double>& bin = joined.back();
    const double share = (row[high] - row[low]) / (edge - bin[low]);
    bin[density] += share * row[density];
    // The tables do not tell how neighbouring bins are correlated. No correlation gives more.
    bin[error] += share * row[error];
  }
  table.rows = std::move(joined);
}

}  // namespace

void share_bins(std::span<Table> tables) {
  const UpperEdges edges = shared_edges_of(tables);
  for (Table& table : tables) join_bins(table, edges);
}

}  // namespace activedisks
