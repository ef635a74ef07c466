#pragma once

#include "io/text/line_reader.hpp"

namespace activedisks {

/// Infers how much a set of numbers was rounded from the way that they are printed. Programs drop
/// trailing zeros, so the longest number tells the precision, and the largest suffers most from it.
class PrintedPrecision {
 public:
  void add(std::string_view text, double value);
  /// Zero for full double precision, and for numbers so short that somebody typed them.
  double rounding() const;

 private:
  int digits_ = 0;
  double largest_ = 0;
  bool all_single_ = true;
};

/// Decides whether the commas in numbers are decimal commas, as parse_decimal assumes.
class DecimalMarks {
 public:
  void add(std::string_view number, std::uint64_t line);
  /// Parses a field and adds it. If it is no number, the error says how to ignore this `meaning`.
  double read(std::string_view field, std::size_t column, const LineReader& lines,
              std::string_view meaning = "");
  /// For a file whose separator implies decimal commas.
  void expect_commas() { certain_comma_ = true; }
  /// Fails if a comma might separate thousands.
  void check(const LineReader& lines) const;

 private:
  bool point_ = false;
  bool certain_comma_ = false;
  std::string first_with_comma_;
  std::uint64_t its_line_ = 0;
};

}  // namespace activedisks
