#pragma once

#include <bit>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace activedisks {

/// UTF-8 (or a legacy code page), UTF-16 or UTF-32.
struct Encoding {
  std::size_t unit_bytes = 1;
  std::endian order = std::endian::little;
};

/// Judges by the byte-order mark, or failing that by where the zero bytes lie.
Encoding detect_encoding(std::span<const std::byte> start);

/// Appends `bytes` to `text` as UTF-8. Returns how many it used: the rest begin a character.
std::size_t transcode(Encoding encoding, std::span<const std::byte> bytes, std::string& text);

/// Valid UTF-8 with nothing invisible in it. Stray bytes are read as Latin-1, unusual spaces become
/// plain ones, and byte-order marks, colours, zero-width and control characters are dropped.
std::string clean_line(std::string_view line);

}  // namespace activedisks
