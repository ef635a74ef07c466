#include "io/text/csv_frames.hpp"
#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

/// A table with a row for each disk.
class CsvSource final : public TextSource {
 public:
  using TextSource::TextSource;

  std::vector<Stamp> survey() override {
    table_ = find_csv_frames(lines, context);
    review_ignored_columns(lines, table_, context);
    if (table_.layout.separator == ';') marks.expect_commas();
    from_images_ = columns().are_from_images();
    const Periodicity periodic =
        context.periodic.value_or(Periodicity{!from_images_, !from_images_});
    if (from_images_ && !context.periodic && context.options.box) {
      context.warn(
          "the columns are those of a table from images, so the box is not periodic; if it is, "
          "give --periodic xy");
    }
    // The files of a series would each get a corner of their own.
    const bool boxless = !context.options.box && !columns().has(Role::box) && !table_.frames[0].box;
    if (boxless && periodic.neither() && context.reading.files == 1)
      field_of_view_ = bounding_box();
    rows_.emplace(lines, table_.layout);

    std::vector<Stamp> stamps;
    for (const CsvFrames::Frame& frame : table_.frames) {
      if (!frame.is_stub) stamps.push_back(frame.stamp);
      if (frame.stamp.empty_before > 0) context.warn_of_empty_frame();
    }
    return stamps;
  }

 private:
  const Columns& columns() const { return table_.layout.columns; }

  std::optional<StoredFrame> read_frame() override {
    if (next_ == table_.frames.size()) return std::nullopt;
    const CsvFrames::Frame& planned = table_.frames[next_++];
    for (std::uint64_t line = 0; line < planned.count_lines; ++line) next_row();
    if (skimming || planned.is_stub) {
      for (std::uint64_t row = 0; row < planned.rows; ++row) next_row();
      if (!planned.is_stub) return StoredFrame();
      if (next_ < table_.frames.size()) throw Interruption();
      lines.fail<CutShort>("the last frame has {} of {} disks", planned.rows,
                           table_.frames[0].rows);
    }

    next_checked_row();
    const TextBox box = read_box(planned);
    DiskTable table(lines, columns(), box, marks, context);
    table.add(rows_->fields());
    for (std::uint64_t row = 1; row < planned.rows; ++row) {
      next_checked_row();
      if (columns().has(Role::box) && box_number(Role::box) != box.sides.x)
        lines.fail("the box is {} here, but {} above", rows_->cell(Role::box), box.sides.x);
      table.add(rows_->fields());
    }
    StoredFrame frame = finish(std::move(table));
    // A program that only finds particles lists them as it meets them.
    frame.traceable = !from_images_ || columns().has(Role::id);
    return frame;
  }

  void next_row() {
    if (!rows_->next()) lines.fail<CutShort>("the file shrank while it was being read");
  }

  void next_checked_row() {
    next_row();
    if (!rows_->has_right_width()) {
      const std::size_t found = rows_->fields().size();
      const bool commas = table_.layout.separator == ',' && found > columns().size();
      lines.fail("expected {} columns, but found {}{}", columns().size(), found,
                 commas ? "; decimal commas need quotes or another separator" : "");
    }
    const std::optional<Role> key = table_.layout.key();
    if (!key || (rows_->cell(*key) == checked_key_ && !checked_key_.empty())) return;
    checked_key_ = rows_->cell(*key);
    if (!parse_decimal(checked_key_)) {
      lines.fail("the time or frame is {}, which is not a finite number", excerpt(checked_key_));
    }
    for (const Role role : {Role::step, Role::time, Role::frame})
      marks.add(rows_->cell(role), lines.number());
  }

  TextBox read_box(const CsvFrames::Frame& planned) {
    if (field_of_view_) return *field_of_view_;
    if (planned.box) return {.sides = *planned.box, .from = "the line with the count"};
    if (!columns().has(Role::box)) {
      TextBox box = box_from_options();
      box.periodic = {!from_images_, !from_images_};
      return box;
    }
    const double side = box_number(Role::box);
    const double tilt = columns().has(Role::tilt) ? std::abs(box_number(Role::tilt)) : 0;
    TextBox box{
        checked_box({side, columns().has(Role::box_y) ? box_number(Role::box_y) : side}, tilt)};
    box.precision.add(rows_->cell(Role::box), side);
    return box;
  }

  double box_number(Role role) { return marks.read(rows_->cell(role), columns()[role], lines); }

  /// Of the disks in all the frames.
  TextBox bounding_box() {
    const bool wrapped = columns().has(Role::x, Role::y);
    Extent xs;
    Extent ys;
    for (CsvRows rows(lines, table_.layout); rows.next();) {
      const auto x = parse_decimal(rows.cell(wrapped ? Role::x : Role::xu));
      const auto y = parse_decimal(rows.cell(wrapped ? Role::y : Role::yu));
      if (x) xs.add(*x);
      if (y) ys.add(*y);
    }
    if (xs.empty() || ys.empty()) return box_from_options();
    const double size = context.options.hints.diameter.value_or(1);
    return {.sides = checked_box({xs.width() + size, ys.width() + size}, 0),
            .origin = {xs.least - size / 2, ys.least - size / 2},
            .periodic = {false, false},
            .from = "the extent of the disks"};
  }

  CsvFrames table_;
  bool from_images_ = false;
  std::optional<TextBox> field_of_view_;
  std::optional<CsvRows> rows_;
  std::size_t next_ = 0;
  std::string checked_key_;
};

}  // namespace

std::unique_ptr<FrameSource> open_csv(File file, ReadContext& context) {
  return std::make_unique<CsvSource>(std::move(file), context);
}

}  // namespace activedisks
