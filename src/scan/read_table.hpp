#pragma once

#include <filesystem>
#include <optional>

#include "activedisks/report.hpp"

namespace activedisks {

/// A CSV file as a run wrote it. Empty if it is missing, cut short in a line, or not all numbers.
std::optional<Table> read_table(const std::filesystem::path& file);

}  // namespace activedisks
