#include "io/text/csv_rows.hpp"

#include <utility>

#include "io/text/comment.hpp"

namespace activedisks {

CsvRows::CsvRows(LineReader& lines, const CsvLayout& layout)
    : lines_(lines),
      layout_(layout),
      may_lack_positions_(
          layout.columns.has(Role::x, Role::y) &&
          (layout.columns.are_from_images() || (layout.key() && layout.columns.has(Role::id)))) {
  lines.rewind();
}

bool CsvRows::next() {
  gap_ = Gap::none;
  comments_.clear();
  while (const auto line = lines_.next()) {
    if (pass_over(*line)) continue;
    text_ = *line;
    is_split_ = false;
    if (!may_lack_positions_) return true;
    const bool unseen = is_missing(cell(Role::x)) || is_missing(cell(Role::y));
    if (!unseen || lines_.unterminated()) return true;
    ++left_out_;
  }
  return false;
}

bool CsvRows::pass_over(std::string_view line) {
  Gap gap = Gap::heading;
  if (is_skippable(line) && strip(line).empty()) {
    gap = gap_ == Gap::blank_line ? Gap::blank_lines : Gap::blank_line;
  } else if (std::ranges::count(layout_.header, line) > 0) {
    // Files that were joined repeat their header.
  } else if (is_skippable(line) || lines_.number() < layout_.first_line) {
    std::string comment =
        lower_case(strip(line.substr(std::min(line.find_first_not_of("#%/"), line.size()))));
    // As in "# frame 3".
    if (const Fields words = split(comment, ' ');
        words.size() == 2 && looks_numeric(words[1]) &&
        comment.find_first_of("=:") == std::string::npos) {
      comment[words[0].size()] = '=';
    }
    const Stamp stamp = comment_stamp(comment, true);
    const bool dated = stamp.step || stamp.time || stamp.frame;
    if (dated) comments_ += comment + ' ';
    if (!dated) gap = Gap::comment;
  } else {
    return false;
  }
  gap_ = std::max(gap_, gap);
  return true;
}

const Fields& CsvRows::fields() {
  if (std::exchange(is_split_, true)) return fields_;
  split(text_, layout_.separator, fields_);
  const std::size_t width = layout_.columns.size();
  if (fields_.size() > width) {
    fields_.erase(std::find_if(fields_.begin() + width, fields_.end(), is_comment), fields_.end());
  }
  return fields_;
}

std::string_view CsvRows::cell(Role role) {
  return layout_.columns.has(role) ? cell(layout_.columns[role]) : "";
}

bool CsvRows::has_right_width() {
  const Columns& columns = layout_.columns;
  const std::size_t width = fields().size();
  return width == columns.size() ||
         (width < columns.size() && layout_.separator != ' ' && width >= columns.needed());
}

Stamp CsvRows::stamp() {
  if (!layout_.key()) return comment_stamp(comments_, true);
  return {parse_stamp(cell(Role::step)), parse_stamp(cell(Role::time)),
          parse_stamp(cell(Role::frame))};
}

}  // namespace activedisks
