#pragma once

#include <filesystem>
#include <string>

#include "settings/lengths.hpp"
#include "settings/table.hpp"

namespace activedisks {

/// What `init` names is looked for beside the file that names it, and then in the working folder.
std::string init_beside(const std::filesystem::path& file, const std::string& init);

/// Throws InputError unless a [[stage]] may have it.
void check_key_of_stage_table(const std::string& key);

Settings read_config(const std::filesystem::path& file);

/// Writes the run file that repeats a run.
void write_config(const std::filesystem::path& file, const RunOptions& options);
/// The same with the lengths that the run chose, which no later rule for choosing them can change.
void write_config(const std::filesystem::path& file, const RunOptions& given, Lengths chosen);

}  // namespace activedisks
