#pragma once

#include "io/frame_source.hpp"
#include "io/text/csv_layout.hpp"
#include "io/text/fields.hpp"

namespace activedisks {

/// One pass over the rows of a table, from the first.
class CsvRows {
 public:
  /// What lies between a row and the one before, from the weakest sign of a new frame to the
  /// strongest.
  enum class Gap { none, comment, blank_line, blank_lines, heading };

  CsvRows(LineReader& lines, const CsvLayout& layout);

  /// False at the end. It passes over a tracked particle that has no position in some frame, and
  /// over the totals and means of a spreadsheet.
  bool next();

  std::string_view text() const { return text_; }
  const Fields& fields();
  /// Empty if the row has no such cell.
  std::string_view cell(Role role);
  std::string_view cell(std::size_t column) {
    return column < fields().size() ? fields_[column] : "";
  }
  /// Between blanks, a missing field would shift the rest. Elsewhere, unused ones may be empty.
  bool has_right_width();

  Gap gap() const { return above_.gap; }
  bool follows_cut() const { return above_.has_cut; }
  /// From the row's cells, or else from the comments above it.
  Stamp stamp();
  /// The rows of each kind that were passed over so far.
  std::uint64_t left_out() const { return left_out_; }
  std::uint64_t summaries() const { return summaries_; }

 private:
  /// True unless the line is a row.
  bool pass_over(std::string_view line);
  void take_heading(std::string_view line);
  bool is_summary(bool follows_one);

  LineReader& lines_;
  const CsvLayout& layout_;
  bool may_lack_positions_;
  std::string_view text_;
  Fields fields_;
  bool is_split_ = false;
  /// What lay between this row and the one before.
  struct {
    Gap gap = Gap::none;
    bool has_cut = false;
    std::string comments;
    /// The headings, each up to its first number.
    std::set<std::string> openings;
    std::uint64_t empty_frames = 0;
  } above_;
  std::uint64_t left_out_ = 0;
  std::uint64_t summaries_ = 0;
};

}  // namespace activedisks
