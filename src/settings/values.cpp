#include "settings/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <numeric>

#include "activedisks/errors.hpp"
#include "io/text_file.hpp"

namespace activedisks {
namespace {

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector rows(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  std::iota(rows[0].begin(), rows[0].end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    rows[i][0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t differ = a[i - 1] == b[j - 1] ? 0 : 1;
      rows[i][j] = std::min({rows[i - 1][j] + 1, rows[i][j - 1] + 1, rows[i - 1][j - 1] + differ});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        rows[i][j] = std::min(rows[i][j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows.back().back();
}

}  // namespace

std::string to_key(std::string_view text) {
  std::string key = lower_case(text);
  std::ranges::replace(key, '-', '_');
  return key;
}

void require_text(std::string_view name, std::string_view text) {
  if (!trimmed(text).empty()) return;
  throw InputError(fmt::format("{} is empty; is a shell variable unset?", name));
}

std::uint64_t to_count(std::string_view name, std::string_view text) {
  require_text(name, text);
  std::uint64_t count = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), count);
  if (error == std::errc() && end == text.end()) return count;
  // "10.000" is ten thousand in much of the world.
  const bool grouped = text.size() > 4 && text.ends_with(".000");
  const double number = grouped ? -1 : parse_number(text).value_or(-1);
  if (number >= 0 && number < 0x1p64 && number == std::floor(number)) {
    return static_cast<std::uint64_t>(number);
  }
  throw InputError(fmt::format("{} must be a whole number, 0 or more, not '{}'", name, text));
}

int to_small_count(std::string_view name, std::string_view text) {
  return static_cast<int>(
      std::min<std::uint64_t>(to_count(name, text), std::numeric_limits<int>::max()));
}

double to_number(std::string_view name, std::string_view text) {
  require_text(name, text);
  if (const auto number = parse_number(text)) return *number;
  throw InputError(fmt::format("{} must be a finite number, not '{}'", name, text));
}

bool to_flag(std::string_view name, std::string_view text) {
  return to_choice(name, text, std::vector<std::string>{"false", "true"}) == 1;
}

std::size_t to_choice(std::string_view name, std::string_view text,
                      std::span<const std::string> choices) {
  require_text(name, text);
  const auto found = std::ranges::find(choices, to_key(text), to_key);
  if (found != choices.end()) return found - choices.begin();
  throw InputError(fmt::format("{} must be one of {}, not '{}'{}", name, fmt::join(choices, ", "),
                               text, suggest(text, choices)));
}

void replace_all(std::string& text, std::string_view from, std::string_view to) {
  for (std::size_t at = text.find(from); at != std::string::npos;
       at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
}

std::string trimmed(std::string_view text) {
  while (text.starts_with(' ')) text.remove_prefix(1);
  while (text.ends_with(' ')) text.remove_suffix(1);
  return std::string(text);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<std::string> to_list(std::string_view text, char separator) {
  std::vector<std::string> items;
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find(separator, begin), text.size());
    items.push_back(trimmed(text.substr(begin, end - begin)));
    begin = end + 1;
  }
  return items;
}

std::string suggest(std::string_view unknown, std::span<const std::string> known,
                    std::string_view prefix) {
  const std::string typed = to_key(unknown.substr(0, 64));
  const auto distance = [&](const std::string& candidate) {
    const bool abbreviates = typed.size() >= 3 && to_key(candidate).starts_with(typed);
    return abbreviates ? 1 : edit_distance(typed, to_key(candidate));
  };
  return fmt::format("; did you mean {}{}?", prefix,
                     *std::ranges::min_element(known, {}, distance));
}

}  // namespace activedisks
