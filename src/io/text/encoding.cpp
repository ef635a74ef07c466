#include "io/text/encoding.hpp"

#include <algorithm>
#include <array>

namespace activedisks {
namespace {

constexpr char32_t byte_order_mark = 0xFEFF;
constexpr char32_t replacement_character = 0xFFFD;

bool is_scalar_value(char32_t c) { return c < 0xD800 || (c >= 0xE000 && c <= 0x10FFFF); }

bool is_unusual_space(char32_t c) {
  return c == 0xA0 || (c >= 0x2000 && c <= 0x200A) || c == 0x202F || c == 0x3000;
}

bool is_invisible(char32_t c) {
  return (c < 0x20 && c != '\t') || c == 0x7F || (c >= 0x200B && c <= 0x200F) ||
         (c >= 0x202A && c <= 0x202E) || c == 0x2060 || c == byte_order_mark;
}

char32_t unit_at(Encoding encoding, std::span<const std::byte> bytes, std::size_t offset) {
  char32_t unit = 0;
  for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
    const std::size_t place = encoding.order == std::endian::big ? i : encoding.unit_bytes - 1 - i;
    unit = unit << 8 | std::to_integer<char32_t>(bytes[offset + place]);
  }
  return unit;
}

void append_utf8(char32_t c, std::string& text) {
  constexpr std::array<char32_t, 4> lead{0x00, 0xC0, 0xE0, 0xF0};
  int following = int{c >= 0x80} + int{c >= 0x800} + int{c >= 0x10000};
  text += static_cast<char>(lead[following] | c >> (6 * following));
  while (following-- > 0) text += static_cast<char>(0x80 | (c >> (6 * following) & 0x3F));
}

/// Removes the first character from `text`.
char32_t take_character(std::string_view& text) {
  constexpr std::array<char32_t, 5> smallest{0, 0, 0x80, 0x800, 0x10000};
  const auto first = static_cast<unsigned char>(text[0]);
  const std::size_t length = std::countl_one(first);
  bool valid = length >= 2 && length <= 4 && length <= text.size();
  char32_t c = first & (0x7F >> length);
  for (std::size_t i = 1; valid && i < length; ++i) {
    valid = (text[i] & 0xC0) == 0x80;
    c = c << 6 | (text[i] & 0x3F);
  }
  valid = valid && c >= smallest[length] && is_scalar_value(c);
  text.remove_prefix(valid ? length : 1);
  if (valid) return c;
  // Windows puts dashes where Latin-1 has control codes. Dropping one could drop a minus sign.
  return first >= 0x80 && first < 0xA0 ? replacement_character : first;
}

}  // namespace

Encoding detect_encoding(std::span<const std::byte> start) {
  start = start.first(std::min<std::size_t>(start.size(), 4096));
  for (const std::size_t width : {4, 2}) {
    for (const std::endian order : {std::endian::little, std::endian::big}) {
      const Encoding candidate{width, order};
      const std::size_t units = start.size() / width;
      if (units > 0 && unit_at(candidate, start, 0) == byte_order_mark) return candidate;
      std::size_t ascii = 0;
      for (std::size_t i = 0; i < units; ++i) {
        const char32_t unit = unit_at(candidate, start, i * width);
        if (unit > 0 && unit < 0x80) ++ascii;
      }
      if (2 * ascii > units) return candidate;
    }
  }
  return {};
}

std::size_t transcode(Encoding encoding, std::span<const std::byte> bytes, std::string& text) {
  const std::size_t width = encoding.unit_bytes;
  if (width == 1) {
    text.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
    return bytes.size();
  }
  std::size_t used = 0;
  for (; used + width <= bytes.size(); used += width) {
    char32_t c = unit_at(encoding, bytes, used);
    if (width == 2 && (c & 0xFC00) == 0xD800) {
      if (used + 4 > bytes.size()) break;
      const char32_t low = unit_at(encoding, bytes, used + 2);
      if ((low & 0xFC00) == 0xDC00) {
        c = 0x10000 + ((c & 0x3FF) << 10 | (low & 0x3FF));
        used += 2;
      }
    }
    append_utf8(is_scalar_value(c) ? c : replacement_character, text);
  }
  return used;
}

std::string clean_line(std::string_view line) {
  std::string clean;
  while (!line.empty()) {
    const char32_t c = take_character(line);
    if (c == 0x1B && line.starts_with('['))  // A terminal's colour, which ends in a letter.
      line.remove_prefix(std::min(line.find_first_not_of("[0123456789;"), line.size() - 1) + 1);
    if (!is_invisible(c)) append_utf8(is_unusual_space(c) ? U' ' : c, clean);
  }
  return clean;
}

}  // namespace activedisks
