#include "io/text/comment.hpp"

#include "io/text/fields.hpp"

namespace activedisks {
namespace {

constexpr std::string_view opening_marks = "\"'{[";
constexpr std::string_view closing_marks = "\"'}]";

/// Where the quote or bracket that `text` begins with is closed, or npos. A mark that is escaped,
/// doubled or within a word closes nothing.
std::size_t closing_of(std::string_view text) {
  if (text.starts_with("[[")) return text.find("]]");
  const char mark = closing_marks[opening_marks.find(text[0])];
  for (std::size_t at = 1; at < text.size(); ++at) {
    const char next = at + 1 < text.size() ? text[at + 1] : ' ';
    if (text[at] == '\\' || (text[at] == mark && next == mark)) {
      ++at;
    } else if (text[at] == mark && !(mark == '\'' && next >= 'a' && next <= 'z')) {
      return at;
    }
  }
  return text.npos;
}

/// The value at the start of `text`: in quotes or brackets, or up to the next blank.
std::string leading_value(std::string_view text) {
  if (text.find_first_of(opening_marks) != 0)
    return std::string(strip(text.substr(0, text.find_first_of(" \t;"))));
  std::string value(text.substr(1, closing_of(text) - 1));
  std::erase_if(value, [](char c) { return c == '[' || c == ']'; });
  return value;
}

}  // namespace

std::optional<std::string> comment_value(std::string_view comment, std::string_view key) {
  const auto skip_blanks = [&](std::size_t at) {
    return std::min(comment.find_first_not_of(" \t", at), comment.size());
  };
  bool balanced = true;
  char last_mark = ' ';
  for (std::size_t at = 0; at < comment.size(); last_mark = comment[at], at = skip_blanks(at + 1)) {
    const std::string_view rest = comment.substr(at);
    const bool begins_word = at == 0 || strip(comment.substr(at - 1, 1)).empty();
    const bool begins_value = last_mark == '=' || last_mark == ':';
    if (begins_word && rest.starts_with(key)) {
      const std::size_t sign = skip_blanks(at + key.size());
      if (sign < comment.size() && (comment[sign] == '=' || comment[sign] == ':'))
        return leading_value(comment.substr(skip_blanks(sign + 1)));
    }
    const std::string_view marks = begins_value ? opening_marks : begins_word ? "\"'" : "";
    if (!balanced || marks.find(rest[0]) == marks.npos) continue;
    const std::size_t end = closing_of(rest);
    balanced = end != rest.npos;
    // A spreadsheet puts quotes round the whole line.
    if (balanced && (at > 0 || !strip(rest.substr(end)).empty())) at += end;
  }
  return std::nullopt;
}

Stamp comment_stamp(std::string_view comment, bool between_blocks) {
  const auto first_of = [&](std::initializer_list<const char*> keys) -> Stamp::Value {
    for (const char* key : keys) {
      if (const auto value = comment_value(comment, key)) return parse_stamp(*value);
    }
    return std::nullopt;
  };
  return {first_of({"timestep", "step", between_blocks ? "sweep" : "step"}),
          first_of({"time", between_blocks ? "t" : "time"}), first_of({"frame"})};
}

Stamp::Value parse_stamp(std::string_view field) {
  if (const auto whole = parse_whole_number(field)) return *whole;
  return parse_decimal(field);
}

}  // namespace activedisks
