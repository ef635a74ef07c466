#include "io/text/text_source.hpp"

namespace activedisks {
namespace {

/// Tries blanks, then what a spreadsheet may have put in their place.
bool split_into(std::string_view line, std::size_t count, Fields& fields) {
  const bool spreadsheet =
      line.find(';') != std::string_view::npos || line.find(", ") != std::string_view::npos;
  if (!spreadsheet) split(line, ' ', fields);
  if (!spreadsheet && fields.size() == count) return true;
  line = line.substr(0, line.find('#'));
  Fields cells = split(line, ',');
  fields = split_loosely(line);
  if (fields.size() != count && cells.size() == count && (spreadsheet || fields.size() == 1)) {
    fields = std::move(cells);
  }
  return fields.size() == count;
}

}  // namespace

std::vector<Stamp> TextSource::survey() {
  std::vector<Stamp> stamps;
  skimming = true;
  try {
    while (next()) stamps.push_back(stamp);
  } catch (const InputError&) {
    // Reading that frame will say what is wrong.
  }
  skimming = false;
  first_frame = true;
  lines.rewind();
  return stamps;
}

void TextSource::skip() {
  skimming = true;
  next();
  skimming = false;
}

std::optional<StoredFrame> TextSource::next() {
  for (std::uint64_t empty = 0;;) {
    try {
      auto frame = read_frame();
      first_frame = false;
      stamp.empty_before = empty;
      return frame;
    } catch (const Interruption&) {
      // What noticed it has given the warning.
    } catch (const EmptyFrame&) {
      context.warn_of_empty_frame();
      ++empty;
    } catch (const InputError& error) {
      if (lines.unterminated()) throw CutShort(error.what());
      throw;
    }
  }
}

std::optional<std::string_view> TextSource::next_line() {
  const auto line = lines.next();
  if (line == cut_mark) throw Interruption();
  return line;
}

std::optional<std::string_view> TextSource::next_content() {
  auto line = next_line();
  while (line && is_skippable(*line)) line = next_line();
  return line;
}

std::string_view TextSource::require_content() {
  const auto line = next_content();
  if (!line) lines.fail<CutShort>("the file ends in the middle of a frame");
  return *line;
}

std::vector<double> TextSource::numbers_in(std::string_view line, std::size_t count,
                                           PrintedPrecision& precision) const {
  Fields fields;
  if (!split_into(line, count, fields)) {
    lines.fail("expected {} numbers for the box, but found {}", count, excerpt(line));
  }
  std::vector<double> numbers;
  for (const std::string_view field : fields) {
    const auto number = parse_decimal(field);
    if (!number) lines.fail("{} in the box is not a finite number", excerpt(field));
    precision.add(field, *number);
    numbers.push_back(*number);
  }
  return numbers;
}

Box TextSource::checked_box(Box sides, double tilt) const {
  if (const auto problem = box_problem(sides, tilt, context)) lines.fail("{}", *problem);
  return squared_up(sides);
}

Box TextSource::box_of_edges(const double* a, const double* b, double other_tilt) const {
  const double tilt = std::abs(a[1]) + std::abs(a[2]) + std::abs(b[0]) + std::abs(b[2]);
  return checked_box({a[0], b[1]}, tilt + other_tilt);
}

TextBox TextSource::box_from_options() const {
  const ReadOptions& options = context.options;
  if (!options.box) lines.fail("the file does not give the side of the box; give it with --box");
  const Box sides{*options.box, *options.box / options.aspect.value_or(1)};
  return {.sides = sides, .is_given = true, .from = "--box"};
}

void TextSource::check_disk_count(std::uint64_t disks) const {
  if (const auto problem = disk_count_problem(disks)) lines.fail("{}", *problem);
  constexpr std::uint64_t shortest_row = sizeof("0 0");
  if (disks * shortest_row > lines.characters_left() + 1) {
    lines.fail<CutShort>("the header claims {} disks, more than the file holds", disks);
  }
}

StoredFrame TextSource::read_rows(std::string_view first_row, std::uint64_t disks, Columns columns,
                                  const TextBox& box) {
  // These formats give them once for the frame.
  for (const Role role :
       {Role::box, Role::box_y, Role::tilt, Role::step, Role::time, Role::frame}) {
    columns.forget(role);
  }
  const std::size_t width = columns.size();
  DiskTable table(lines, std::move(columns), box, marks, context);
  if (first_row.find(';') != std::string_view::npos) marks.expect_commas();
  Fields fields;
  std::uint64_t rows = 0;
  for (std::optional line = first_row; line; line = next_content()) {
    ++rows;
    glance_at(*line);
    if (!skimming && !split_into(*line, width, fields)) {
      lines.fail("expected {} columns for disk {} of {}, but found {}", width, rows, disks,
                 fields.size());
    }
    if (!skimming) table.add(fields);
    if (rows == disks) return skimming ? StoredFrame() : finish(std::move(table));
  }
  lines.fail<CutShort>("the header claims {} disks, but the file ends after {}", disks, rows);
}

StoredFrame TextSource::finish(DiskTable&& table) const {
  if (table.may_end_mid_number()) {
    // People leave the last line break off a configuration, but programs write trajectories.
    if (!first_frame) lines.fail<CutShort>("the file ends in the middle of a number");
    context.warn("the last line has no end; if the file was cut, its last number is incomplete");
  }
  return std::move(table).finish();
}

}  // namespace activedisks
