#pragma once

// TOML as people type it. This is the only header that shows toml++, for the readers of run files
// and scan files.

#include <toml++/toml.h>

#include <filesystem>
#include <string>

namespace activedisks {

/// In any encoding, and with Fortran exponents, decimal commas and bare words as values.
toml::table read_toml(const std::filesystem::path& file);

/// A value as Settings holds it. Throws InputError for a table, a date or a nested list.
std::string to_text(const toml::node& value);

/// In quotes, and such that read_toml and to_text give back the same bytes, even if they are no
/// UTF-8.
std::string toml_string(const std::string& text);

/// "file:line".
std::string where(const std::filesystem::path& file, const toml::node& value);

}  // namespace activedisks
