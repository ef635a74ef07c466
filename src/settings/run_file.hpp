#pragma once

#include <filesystem>
#include <string>

#include "settings/lengths.hpp"
#include "settings/table.hpp"
#include "settings/toml_file.hpp"

namespace activedisks {

/// The value of a setting that `file` gives. A file that it names, as `init` and `obstacles` may,
/// is looked for beside `file`, and then in the working folder.
std::string beside(const std::filesystem::path& file, const std::string& key,
                   const std::string& value);

/// Whether `value` is the table of numbers that the setting takes, and not a list of its values.
bool is_rows(const Setting& setting, const toml::node& value);
std::string rows_text(const toml::node& value);

/// Throws InputError unless a [[stage]] may have it.
void check_key_of_stage_table(const std::string& key);

Settings read_config(const std::filesystem::path& file);

/// Writes the run file that repeats a run.
void write_config(const std::filesystem::path& file, const RunOptions& options);
/// The same with the lengths that the run chose, which no later rule for choosing them can change.
void write_config(const std::filesystem::path& file, const RunOptions& given, Lengths chosen);

}  // namespace activedisks
