#pragma once

#include "io/text/columns.hpp"
#include "io/text/line_reader.hpp"

namespace activedisks {

/// How the rows of a CSV file are to be read.
struct CsvLayout {
  char separator = ',';
  Columns columns;
  /// The header, and any rows of other names or of units under it.
  std::vector<std::string> header;
  /// The number of the line that holds the first row.
  std::uint64_t first_line = 0;

  /// The column that tells the frames apart, if there is one.
  std::optional<Role> key() const;
};

/// Reads past titles and comments, the header and its units, up to the first row of numbers.
CsvLayout read_csv_layout(LineReader& lines, const ColumnChoices& choices);

/// The separator that makes the line a row of two or more numbers.
std::optional<char> separator_of_numbers(std::string_view line);

}  // namespace activedisks
