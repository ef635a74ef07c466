#pragma once

// One table from those of several replicas, by the rules in its description.

#include <set>
#include <span>
#include <string>

#include "activedisks/report.hpp"

namespace activedisks {

struct PooledTable {
  /// The replicas' columns, an error for each that had none, and `replicas`.
  Table table;
  /// The columns of results in which some mean leaves out a replica that has the row but no value.
  std::set<std::string> partial_results;
};

/// Leaves only the scatter of the replicas to give the errors.
void forget_errors(Table& table);

/// `name` is that of the file, without ".csv", and there is at least one table. Throws InputError
/// if one lacks a column that says which row is which.
PooledTable pool_tables(const std::string& name, std::span<const Table> tables);

}  // namespace activedisks
