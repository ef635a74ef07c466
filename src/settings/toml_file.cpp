#include "settings/toml_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <sstream>
#include <vector>

#include "activedisks/errors.hpp"
#include "io/text/encoding.hpp"
#include "io/text_file.hpp"
#include "settings/table.hpp"
#include "settings/values.hpp"

namespace activedisks {
namespace {

/// Rewrites `key = anything` as `key = 'anything'`, and leaves the meaning to the option's own
/// reader. Returns false if the line is not that simple.
bool quote_value(std::string& line) {
  const std::size_t equals = line.find('=');
  if (equals == std::string::npos) return false;
  std::string value = line.substr(equals + 1, line.find('#', equals) - equals - 1);
  for (const std::string_view quote : {"“", "”", "‘", "’"}) replace_all(value, quote, "");
  value.erase(0, value.find_first_not_of(" \t"));
  value.erase(value.find_last_not_of(" \t;") + 1);
  if (value.find_first_of("'\"[]{}=") != std::string::npos) return false;
  line = line.substr(0, equals) + "= '" + value + "'";
  return true;
}

/// Prose with no TOML in it, above the first key.
bool is_title(const std::vector<std::string>& lines, std::size_t index) {
  const auto has_toml = [](const std::string& line) {
    return line.substr(0, line.find('#')).find_first_of("=[") != std::string::npos;
  };
  // "eta 0.5" and "init: lattice" are mistakes, which must not vanish.
  const std::string line = lines[index].substr(0, lines[index].find('#'));
  std::vector<std::string> words;
  std::istringstream stream(line);
  for (std::string word; stream >> word;) words.push_back(word);
  const std::string key = words.empty() ? "" : to_key(words[0].substr(0, words[0].find(':')));
  const bool like_a_setting = (words.size() == 2 && parse_number(words[1])) || key == "replicas" ||
                              std::ranges::count(run_settings(), key, &Setting::key) > 0;
  return !like_a_setting && std::none_of(lines.begin(), lines.begin() + index + 1, has_toml);
}

/// TOML holds only Unicode, but the name of a file may be any bytes. So each byte from 0x80 up has
/// a private character, U+EF80 to U+EFFF, to stand in for it. This is that character in UTF-8.
std::string stand_in_for(unsigned char byte) {
  return {'\xEE', static_cast<char>(0xBC | byte >> 6), static_cast<char>(0x80 | (byte & 0x3F))};
}

std::string without_stand_ins(std::string text) {
  for (auto at = text.find('\xEE'); at != text.npos && at + 2 < text.size();
       at = text.find('\xEE', at + 1)) {
    const auto byte =
        static_cast<unsigned char>(0x80 | (text[at + 1] & 1) << 6 | (text[at + 2] & 0x3F));
    if (text.compare(at, 3, stand_in_for(byte)) == 0)
      text.replace(at, 3, 1, static_cast<char>(byte));
  }
  return text;
}

}  // namespace

std::string toml_string(const std::string& text) {
  const bool is_plain = clean_line(text) == text && without_stand_ins(text) == text;
  std::string spelled;
  for (const char c : text)
    spelled += is_plain || (c & 0x80) == 0 ? std::string(1, c) : stand_in_for(c);
  std::ostringstream stream;
  stream << toml::toml_formatter(
      toml::value(spelled),
      is_plain ? toml::format_flags::allow_unicode_strings : toml::format_flags::none);
  return stream.str();
}

toml::table read_toml(const std::filesystem::path& file) {
  std::string text = read_text_file(file);
  replace_all(text, "\u00A0", " ");
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);

  // Only lines that TOML rejects are mended, so a valid file always means what TOML says.
  constexpr int max_mended_lines = 200;
  for (int mended = 0;; ++mended) {
    text.clear();
    for (const std::string& line : lines) text += line + "\n";
    try {
      return toml::parse(text);
    } catch (const toml::parse_error& error) {
      const std::size_t index = error.source().begin.line - 1;
      const bool mendable = mended < max_mended_lines && index < lines.size();
      const bool is_fence = mendable && lines[index].starts_with("```");
      if (is_fence || (mendable && !lines[index].empty() && is_title(lines, index))) {
        lines[index].clear();
      } else if (!mendable || !quote_value(lines[index])) {
        throw InputError(fmt::format("{}:{}: {}", file.string(), index + 1, error.description()));
      }
    }
  }
}

std::string to_text(const toml::node& value) {
  if (const auto* text = value.as_string()) return without_stand_ins(text->get());
  if (const auto* integer = value.as_integer()) return std::to_string(integer->get());
  if (const auto* number = value.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* flag = value.as_boolean()) return flag->get() ? "true" : "false";
  // TOML takes 23:50:00 for a time of day.
  if (const auto* time = value.as_time(); time != nullptr && time->get().nanosecond == 0) {
    return fmt::format("{}:{:02}:{:02}", time->get().hour, time->get().minute, time->get().second);
  }
  const toml::array* list = value.as_array();
  if (list == nullptr || list->empty())
    throw InputError("expected a number, a string or a list of them");
  std::string joined;
  for (const toml::node& item : *list) {
    if (item.is_array()) throw InputError("a list cannot hold lists");
    joined += (joined.empty() ? "" : ",") + to_text(item);
  }
  return joined;
}

std::string where(const std::filesystem::path& file, const toml::node& value) {
  return fmt::format("{}:{}", file.string(), value.source().begin.line);
}

}  // namespace activedisks
