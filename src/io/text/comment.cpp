#include "io/text/comment.hpp"

#include "io/text/fields.hpp"

namespace activedisks {
namespace {

/// The value at the start of `text`: in quotes or brackets, or up to the next blank.
std::string leading_value(std::string_view text) {
  constexpr std::string_view opening = "\"'{[";
  constexpr std::string_view closing = "\"'}]";
  const std::size_t kind = text.empty() ? opening.npos : opening.find(text[0]);
  if (kind == opening.npos) return std::string(strip(text.substr(0, text.find_first_of(" \t;"))));
  const std::size_t end = text.starts_with("[[") ? text.find("]]") : text.find(closing[kind], 1);
  std::string value(text.substr(1, end - 1));
  std::erase_if(value, [](char c) { return c == '[' || c == ']'; });
  return value;
}

}  // namespace

std::optional<std::string> comment_value(std::string_view comment, std::string_view key) {
  const auto skip_blanks = [&](std::size_t at) {
    return std::min(comment.find_first_not_of(" \t", at), comment.size());
  };
  for (auto at = comment.find(key); at != comment.npos; at = comment.find(key, at + 1)) {
    if (at > 0 && !strip(comment.substr(at - 1, 1)).empty()) continue;
    const std::size_t sign = skip_blanks(at + key.size());
    if (sign == comment.size() || (comment[sign] != '=' && comment[sign] != ':')) continue;
    return leading_value(comment.substr(skip_blanks(sign + 1)));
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
