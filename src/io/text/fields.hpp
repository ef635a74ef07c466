#pragma once

#include <charconv>
#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace activedisks {

using Fields = std::vector<std::string_view>;

/// Splits at each separator outside quotes. A separator of ' ' stands for any run of blanks.
/// Fields lose their blanks and quotes, and empty fields at the end are dropped.
void split(std::string_view line, char separator, Fields& fields);
Fields split(std::string_view line, char separator);

/// For formats that should be separated by blanks, but may have been through a spreadsheet.
Fields split_loosely(std::string_view line);

/// Without the blanks, quotes and separators at either end.
std::string_view strip(std::string_view line);
std::string lower_case(std::string_view text);
/// In quotes and shortened, for a message.
std::string excerpt(std::string_view text);

bool is_comment(std::string_view line);
/// Without the marks that open a comment.
std::string_view uncommented(std::string_view line);
/// A comment, or a row with nothing in it.
bool is_skippable(std::string_view line);

/// Parses a finite number as C prints it. Nearly every number in a large file takes this path.
inline bool parse_plain_number(std::string_view text, double& value) {
  if (text.size() == 1 && text[0] >= '0' && text[0] <= '9') {
    value = text[0] - '0';
    return true;
  }
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  return error == std::errc{} && end == text.data() + text.size() && std::isfinite(value);
}

/// parse_number, with a decimal point or comma, before which thousands may be set apart.
std::optional<double> parse_decimal(std::string_view field);
/// Exact over the whole range. Also takes 12.0 and 1e6.
std::optional<std::uint64_t> parse_whole_number(std::string_view field);
/// A line that holds a whole number and nothing else.
std::optional<std::uint64_t> parse_count_line(std::string_view line);
/// A number, or what stands in the place of one: nan, inf, NA.
bool looks_numeric(std::string_view field);
/// What stands in the place of a number, or nothing at all.
bool is_missing(std::string_view field);
/// In a column of ids: that, or −1.
bool is_untracked(std::string_view field);

}  // namespace activedisks
