#include "io/text/fields.hpp"

#include <algorithm>

#include "io/text_file.hpp"

namespace activedisks {
namespace {

bool is_blank(char c) { return c == ' ' || c == '\t'; }

std::string_view trim_field(std::string_view field) {
  const auto is_padding = [](char c) { return is_blank(c) || c == '"' || c == '\''; };
  while (!field.empty() && is_padding(field.front())) field.remove_prefix(1);
  while (!field.empty() && is_padding(field.back())) field.remove_suffix(1);
  return field;
}

/// Where the field that begins at `at` ends.
std::size_t end_of_field(std::string_view line, std::size_t at, char separator) {
  while (at < line.size() && line[at] == ' ') ++at;
  // A doubled quote inside quotes reads as one quoted stretch after another.
  while (at < line.size() && line[at] == '"') {
    at = std::min(line.find('"', at + 1), line.size() - 1) + 1;
  }
  if (separator != ' ') return std::min(line.find(separator, at), line.size());
  while (at < line.size() && !is_blank(line[at])) ++at;
  return at;
}

}  // namespace

void split(std::string_view line, char separator, Fields& fields) {
  fields.clear();
  const auto lacks = [&](char c) { return c == separator || line.find(c) == line.npos; };
  // Most lines have nothing to trim, and are split at the speed of memchr.
  const bool bare = lacks('"') && lacks('\'') && lacks(' ') && lacks('\t');
  for (std::size_t at = 0; at < line.size();) {
    if (separator == ' ' && is_blank(line[at])) {
      ++at;
      continue;
    }
    const std::size_t end =
        bare ? std::min(line.find(separator, at), line.size()) : end_of_field(line, at, separator);
    fields.emplace_back(&line[at], end - at);
    if (!bare) fields.back() = trim_field(fields.back());
    at = end + 1;
  }
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
}

Fields split(std::string_view line, char separator) {
  Fields fields;
  split(line, separator, fields);
  return fields;
}

Fields split_loosely(std::string_view line) {
  Fields words;
  for (const std::string_view cell : split(line, ';')) {
    for (const std::string_view word : split(cell, ' ')) words.push_back(strip(word));
  }
  return words;
}

std::string_view strip(std::string_view line) {
  constexpr std::string_view padding = " \t,;|\"";
  line.remove_prefix(std::min(line.find_first_not_of(padding), line.size()));
  return line.substr(0, line.find_last_not_of(padding) + 1);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

std::string excerpt(std::string_view text) {
  std::size_t length = 40;
  if (text.size() <= length) return '"' + std::string(text) + '"';
  while (length > 0 && (text[length] & 0xC0) == 0x80) --length;  // Keeps characters whole.
  return '"' + std::string(text.substr(0, length)) + "...\"";
}

bool is_comment(std::string_view line) {
  line = trim_field(line);
  // A spreadsheet's #N/A or #VALUE! stands where a number should be.
  const bool failed_cell = line.starts_with("#N/A") || line.starts_with("#VALUE!") ||
                           line.starts_with("#DIV/0!") || line.starts_with("#REF!") ||
                           line.starts_with("#NUM!") || line.starts_with("#NAME?");
  return (line.starts_with('#') && !failed_cell) || line.starts_with('%') ||
         line.starts_with("//") || line.starts_with("```");
}

std::string_view uncommented(std::string_view line) {
  return is_comment(line) ? line.substr(std::min(line.find_first_not_of("#%/ \t"), line.size()))
                          : line;
}

bool is_skippable(std::string_view line) {
  if (!line.empty() && line[0] >= '0' && line[0] <= '9') return false;
  return strip(line).empty() || is_comment(line);
}

std::optional<double> parse_decimal(std::string_view field) {
  const auto may_group = [](char c) { return c == ',' || c == ' '; };
  if (std::none_of(field.begin(), field.end(), may_group)) return parse_number(field);
  const std::size_t mark = field.find_last_of(".,");
  std::string plain(field);
  if (mark == std::string::npos) return std::nullopt;
  plain[mark] = '.';
  for (std::size_t at = mark; at > 4 && field[at - 4] != field[mark]; at -= 4) {
    const bool groups = may_group(field[at - 4]) || field[at - 4] == '.';
    if (!groups || field[at - 5] < '0' || field[at - 5] > '9') break;
    plain.erase(at - 4, 1);
  }
  return parse_number(plain);
}

std::optional<std::uint64_t> parse_whole_number(std::string_view field) {
  std::uint64_t whole = 0;
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), whole);
  if (error == std::errc{} && end == field.data() + field.size()) return whole;
  const auto value = parse_decimal(field);
  if (!value || *value < 0 || *value >= 0x1p64 || *value != std::floor(*value)) return std::nullopt;
  return static_cast<std::uint64_t>(*value);
}

std::optional<std::uint64_t> parse_count_line(std::string_view line) {
  line = strip(line.substr(0, line.find('#')));
  return line.find(',') == std::string_view::npos ? parse_whole_number(line) : std::nullopt;
}

bool looks_numeric(std::string_view field) {
  if (parse_decimal(field)) return true;
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::string word = lower_case(field);
  return word == "nan" || word == "inf" || word == "infinity" || word == "na" || word == "n/a" ||
         word == "#n/a" || word == "null" || word == "none";
}

bool is_untracked(std::string_view field) {
  return field == "-1" || field == "-1.0" || is_missing(field);
}

bool is_missing(std::string_view field) {
  if (!field.empty() && field[0] >= '0' && field[0] <= '9') return false;
  return field.empty() || (!parse_decimal(field) && looks_numeric(field));
}

}  // namespace activedisks
