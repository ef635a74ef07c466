#include "io/text_file.hpp"

#include "io/text/fields.hpp"
#include "io/text/line_reader.hpp"

namespace activedisks {
namespace {

std::string respell_number(std::string_view text) {
  if (text.starts_with('+') && text.find_first_of(".0123456789") == 1) text.remove_prefix(1);
  std::string plain(text);
  for (const std::string_view minus : {"\u2212", "\u2013"}) {
    for (auto at = plain.find(minus); at != std::string::npos; at = plain.find(minus, at)) {
      plain.replace(at, minus.size(), "-");
    }
  }
  const std::size_t letter = plain.find_first_of("eEdDqQ");
  const std::size_t sign = plain.find_last_of("+-");
  if (letter != std::string::npos) {
    plain[letter] = 'e';
  } else if (sign != std::string::npos && plain.find('.') < sign && plain.size() == sign + 4) {
    plain.insert(sign, "e");
  }
  return plain;
}

}  // namespace

std::string read_text_file(const std::filesystem::path& path) {
  constexpr std::size_t max_bytes = 16 << 20;
  LineReader lines(path);
  std::string text;
  while (const auto line = lines.next()) {
    text.append(*line).push_back('\n');
    if (text.size() > max_bytes) lines.fail("the file is longer than the limit of 16 MiB");
  }
  return text;
}

std::optional<double> parse_number(std::string_view text) {
  double value = 0;
  if (parse_plain_number(text, value) || parse_plain_number(respell_number(text), value))
    return value;
  return std::nullopt;
}

}  // namespace activedisks
