#include <fmt/format.h>

#include <algorithm>

#include "io/text/csv_layout.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

/// A table with a row for each disk. A new frame begins where its frame or time column changes.
class CsvSource final : public TextSource {
 public:
  using TextSource::TextSource;

 private:
  std::optional<StoredFrame> read_frame() override {
    if (first_frame) start();
    if (row_.empty()) return std::nullopt;
    check_width();
    DiskTable table(lines, layout_.columns, marks);
    const TextBox box = read_box(table);
    const std::optional<double> key = frame_key();
    if (!first_frame && key < previous_key_) {
      lines.fail("time goes backwards; sort the rows by frame, not by disk");
    }
    const std::string_view time_cell =
        cell(layout_.columns.has(Role::time) ? Role::time : Role::frame);
    marks.add(time_cell, lines.number());
    const auto time = parse_whole_number(time_cell);
    do {
      check_width();
      check_same_box(table, box);
      table.add(row_);
      next_row();
    } while (!row_.empty() && !is_stub_of_next_frame(table) && same_frame(key));

    if (table.size() < previous_disks_ && (row_.empty() || lines.unterminated())) {
      cut_short(fmt::format("the last frame has {} of {} disks", table.size(), previous_disks_));
    }
    previous_disks_ = table.size();
    previous_key_ = key;
    StoredFrame frame = finish(std::move(table), box);
    frame.time = time;
    return frame;
  }

  void start() {
    layout_ = read_csv_layout(lines);
    if (layout_.separator == ';') marks.expect_commas();
    split(layout_.first_row, layout_.separator, row_);
    // A time column may hold dates, which are no use to us.
    const Columns& columns = layout_.columns;
    for (const Role role : {Role::time, Role::frame}) {
      const bool wordy = cell(role).find_first_not_of("0123456789,. ") != std::string_view::npos;
      if (wordy && !looks_numeric(cell(role))) layout_.columns.forget(role);
    }
    key_role_ = columns.has(Role::frame) ? Role::frame : Role::time;
  }

  /// Leaves `row_` empty at the end. Files that were joined repeat their header.
  void next_row() {
    auto line = next_content();
    while (line && *line == layout_.header) line = next_content();
    split(line.value_or(""), layout_.separator, row_);
    if (line && row_.empty()) row_.emplace_back();
    if (row_.size() > layout_.columns.size()) {
      row_.erase(std::find_if(row_.begin() + layout_.columns.size(), row_.end(), is_comment),
                 row_.end());
    }
  }

  std::string_view cell(Role role) const {
    const Columns& columns = layout_.columns;
    return columns.has(role) && columns[role] < row_.size() ? row_[columns[role]] : "";
  }

  /// Between blanks, a missing field would shift the rest. Elsewhere, unused ones may be empty.
  void check_width() const {
    const Columns& columns = layout_.columns;
    const std::size_t fewest = layout_.separator == ' ' ? columns.size() : columns.needed();
    if (row_.size() >= fewest && row_.size() <= columns.size()) return;
    const bool commas = layout_.separator == ',' && row_.size() > columns.size();
    lines.fail(fmt::format("expected {} columns, but found {}{}", columns.size(), row_.size(),
                           commas ? "; decimal commas need quotes or another separator" : ""));
  }

  TextBox read_box(DiskTable& table) const {
    const Columns& columns = layout_.columns;
    if (!columns.has(Role::box)) return box_from_options();
    const double side = table.number(row_, Role::box);
    const Box sides =
        checked_box({side, columns.has(Role::box_y) ? table.number(row_, Role::box_y) : side},
                    columns.has(Role::tilt) ? table.number(row_, Role::tilt) : 0);
    PrintedPrecision precision;
    precision.add(cell(Role::box), side);
    return {.sides = sides, .rounding = precision.rounding()};
  }

  void check_same_box(DiskTable& table, const TextBox& box) const {
    if (!layout_.columns.has(Role::box) || table.number(row_, Role::box) == box.sides.x) return;
    lines.fail(fmt::format("the box is {} here, but {} above", cell(Role::box), box.sides.x));
  }

  std::optional<double> frame_key() const {
    if (!layout_.columns.has(key_role_)) return std::nullopt;
    const auto key = parse_decimal(cell(key_role_));
    if (!key) {
      lines.fail(fmt::format("the time or frame is {}, which is not a finite number",
                             excerpt(cell(key_role_))));
    }
    return key;
  }

  bool same_frame(std::optional<double> key) const {
    check_width();
    return frame_key() == key;
  }

  /// A last line without an end, after a frame that is as long as the one before.
  bool is_stub_of_next_frame(const DiskTable& table) const {
    return lines.unterminated() && table.size() == previous_disks_;
  }

  CsvLayout layout_;
  Role key_role_ = Role::time;
  /// The row that has been read but not yet used.
  Fields row_;
  std::optional<double> previous_key_;
  std::size_t previous_disks_ = 0;
};

}  // namespace

std::unique_ptr<FrameSource> open_csv(const std::filesystem::path& path,
                                      const ReadOptions& options) {
  return std::make_unique<CsvSource>(path, options);
}

}  // namespace activedisks
