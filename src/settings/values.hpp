#pragma once

// Option values, from the text that the user typed. `name` is how errors refer to the option.

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/fields.hpp"

namespace activedisks {

/// Throws InputError if the text is empty, as do the readers below.
void require_text(std::string_view name, std::string_view text);

/// Exact up to 2^64 − 1, and takes forms like 1e6.
std::uint64_t to_count(std::string_view name, std::string_view text);
int to_small_count(std::string_view name, std::string_view text);
double to_number(std::string_view name, std::string_view text);
bool to_flag(std::string_view name, std::string_view text);
/// The index of `text` among `choices`, in any case.
std::size_t to_choice(std::string_view name, std::string_view text,
                      std::span<const std::string> choices);

/// In lower case, with underscores for hyphens.
std::string to_key(std::string_view text);

void replace_all(std::string& text, std::string_view from, std::string_view to);
std::string trimmed(std::string_view text);

/// "1 core", or "2 cores".
std::string counted(std::uint64_t count, std::string_view noun);

/// Splits at the separator, and trims.
std::vector<std::string> to_list(std::string_view text, char separator = ',');

/// "; did you mean X?" for the nearest of `known`.
std::string suggest(std::string_view unknown, std::span<const std::string> known,
                    std::string_view prefix = "");

}  // namespace activedisks
