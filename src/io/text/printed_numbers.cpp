#include "io/text/printed_numbers.hpp"

#include <algorithm>
#include <cmath>

#include "io/text/fields.hpp"

namespace activedisks {
namespace {

// In significant digits.
constexpr int typed_digits = 4;
constexpr int single_digits = 9;
constexpr int double_digits = 16;

}  // namespace

void PrintedPrecision::add(std::string_view text, double value) {
  largest_ = std::max(largest_, std::abs(value));
  all_single_ = all_single_ && static_cast<float>(value) == value;
  if (digits_ >= double_digits || std::ssize(text) <= digits_) return;
  int digits = 0;
  for (const char c : text) {
    if (c >= 'A' && c <= 'z') break;  // The exponent.
    if (c <= '9' && c >= (digits == 0 ? '1' : '0')) ++digits;
  }
  digits_ = std::max(digits_, digits);
}

double PrintedPrecision::rounding() const {
  if (largest_ == 0) return 0;
  const double last_place = std::pow(10.0, std::floor(std::log10(largest_)) + 1 - digits_);
  if (digits_ <= typed_digits && last_place > 0.05) return 0;
  // Numbers may have been through single precision before they were printed.
  const bool single = all_single_ || digits_ <= single_digits;
  return (digits_ < double_digits ? last_place / 2 : 0) + (single ? 0x1p-24 * largest_ : 0);
}

void DecimalMarks::add(std::string_view number, std::uint64_t line) {
  const std::size_t comma = number.find(',');
  const std::size_t point = number.find('.');
  const bool has_point = point != std::string_view::npos;
  if (comma == std::string_view::npos || (has_point && point > comma)) {
    point_ = point_ || has_point;
    return;
  }
  if (first_with_comma_.empty()) {
    first_with_comma_ = number;
    its_line_ = line;
  }
  const std::size_t leading = number.find_first_of("0123456789");
  const bool like_thousands = leading < comma && comma - leading <= 3 && number[leading] != '0' &&
                              number.size() == comma + 4;
  certain_comma_ = certain_comma_ || !like_thousands;
}

double DecimalMarks::read(std::string_view field, std::size_t column, const LineReader& lines,
                          std::string_view meaning) {
  if (double plain = 0; point_ && parse_plain_number(field, plain)) return plain;
  const auto value = parse_decimal(field);
  if (!value) {
    lines.fail(
        "column {} holds {}, which is not a finite number{}", column + 1, excerpt(field),
        meaning.empty() ? "" : fmt::format("; to ignore it, give --columns {}=none", meaning));
  }
  add(field, lines.number());
  return *value;
}

void DecimalMarks::check(const LineReader& lines) const {
  if (first_with_comma_.empty() || (certain_comma_ && !point_)) return;
  lines.fail_at(
      its_line_, "{} is ambiguous, as {}; use decimal points and no thousands separators",
      excerpt(first_with_comma_),
      point_ ? "other numbers have a decimal point" : "the comma might separate thousands");
}

}  // namespace activedisks
