#include "io/text/csv_rows.hpp"

#include <utility>

#include "io/text/comment.hpp"

namespace activedisks {

CsvRows::CsvRows(LineReader& lines, const CsvLayout& layout) : lines_(lines), layout_(layout) {
  const Columns& columns = layout.columns;
  may_lack_positions_ = columns.has(Role::x, Role::y) &&
                        (columns.are_from_images() || (layout.key() && columns.has(Role::id)));
  lines.rewind();
}

bool CsvRows::next() {
  above_ = {};
  for (const std::uint64_t earlier = summaries_; const auto line = lines_.next();) {
    if (pass_over(*line)) continue;
    text_ = *line;
    is_split_ = false;
    if (is_summary(summaries_ > earlier)) {
      ++summaries_;
    } else if (may_lack_positions_ && !lines_.unterminated() &&
               (is_missing(cell(Role::x)) || is_missing(cell(Role::y)))) {
      ++left_out_;
    } else {
      return true;
    }
  }
  return false;
}

bool CsvRows::pass_over(std::string_view line) {
  Gap gap = Gap::comment;
  if (is_skippable(line) && strip(line).empty()) {
    gap = above_.gap == Gap::blank_line ? Gap::blank_lines : Gap::blank_line;
  } else if (std::ranges::count(layout_.header, line) > 0) {
    // Files that were joined repeat their header.
    take_heading(line);
  } else if (is_skippable(line) || lines_.number() < layout_.first_line) {
    above_.has_cut = above_.has_cut || line == cut_mark;
    std::string comment = lower_case(uncommented(line));
    // As in "# frame 3".
    if (const Fields words = split(strip(comment), ' ');
        words.size() == 2 && looks_numeric(words[1]) &&
        comment.find_first_of("=:") == comment.npos) {
      comment = fmt::format("{}={}", words[0], words[1]);
    }
    if (comment_stamp(comment, true).is_dated()) {
      take_heading(line);
      above_.comments += comment + ' ';
    }
  } else {
    return false;
  }
  above_.gap = std::max(above_.gap, gap);
  return true;
}

/// A heading that comes again before any row ends a frame with no disks.
void CsvRows::take_heading(std::string_view line) {
  above_.gap = Gap::heading;
  const std::string opening(strip(line.substr(0, line.find_first_of("0123456789"))));
  if (above_.openings.insert(opening).second) return;
  above_.openings = {opening};
  above_.comments.clear();
  ++above_.empty_frames;
}

/// A type may be called average, and a disk Max.
bool CsvRows::is_summary(bool follows_one) {
  // Every such word has a letter that no number has. Without an early exit, the loop is vectorised.
  unsigned char wordy = 0;
  for (const char c : text_) wordy |= static_cast<unsigned char>((c | ' ') - 'f') <= 'z' - 'f';
  return wordy != 0 && std::ranges::any_of(fields(), [&](std::string_view field) {
           if (field.empty() || field[0] < 'A') return false;
           const std::string word = '|' + lower_case(field.substr(0, field.find(':'))) + '|';
           const auto is_in = [&](std::string_view words) {
             return words.find(word) != words.npos;
           };
           return is_in("|total|totals|subtotal|grand total|sum|") ||
                  (is_in("|mean|average|") && field != cell(Role::type)) ||
                  (is_in("|median|sd|std|min|max|") && follows_one);
         });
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
  const auto value = [&](Role role) { return parse_stamp(cell(role)); };
  if (layout_.key()) return {value(Role::step), value(Role::time), value(Role::frame)};
  Stamp stamp = comment_stamp(above_.comments, true);
  stamp.empty_before = above_.empty_frames;
  return stamp;
}

}  // namespace activedisks
