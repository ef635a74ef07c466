#include "io/text/text_source.hpp"

#include <fmt/format.h>

#include <utility>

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

TextSource::TextSource(const std::filesystem::path& path, ReadOptions options)
    : lines(path), options_(std::move(options)) {}

std::optional<StoredFrame> TextSource::next() {
  try {
    auto frame = read_frame();
    first_frame = false;
    return frame;
  } catch (const InputError& error) {
    if (lines.unterminated()) throw CutShort(error.what());
    throw;
  }
}

std::optional<std::string_view> TextSource::next_content() {
  auto line = lines.next();
  while (line && is_skippable(*line)) line = lines.next();
  return line;
}

std::string_view TextSource::require_content() {
  const auto line = next_content();
  if (!line) cut_short("the file ends in the middle of a frame");
  return *line;
}

void TextSource::cut_short(std::string_view cause) const {
  throw CutShort(fmt::format("{}, line {}: {}", lines.path().string(), lines.number(), cause));
}

std::vector<double> TextSource::numbers_in(std::string_view line, std::size_t count,
                                           PrintedPrecision& precision) const {
  Fields fields;
  if (!split_into(line, count, fields)) {
    lines.fail(fmt::format("expected {} numbers for the box, but found {}", count, excerpt(line)));
  }
  std::vector<double> numbers;
  for (const std::string_view field : fields) {
    const auto number = parse_decimal(field);
    if (!number) lines.fail(fmt::format("{} in the box is not a finite number", excerpt(field)));
    precision.add(field, *number);
    numbers.push_back(*number);
  }
  return numbers;
}

Box TextSource::checked_box(Box sides, double tilt) const {
  if (const auto problem = box_problem(sides, tilt)) lines.fail(*problem);
  return squared_up(sides);
}

void TextSource::check_periodic(bool periodic) const {
  if (!periodic) options_.warn("the box is not periodic in x and y, but is treated as if it were");
}

TextBox TextSource::box_from_options() const {
  if (options_.box) return {.sides = {*options_.box, *options_.box / options_.aspect.value_or(1)}};
  lines.fail("the file does not give the side of the box; give it with --box");
}

void TextSource::check_disk_count(std::uint64_t disks) const {
  if (const auto problem = disk_count_problem(disks)) lines.fail(*problem);
  constexpr std::uint64_t shortest_row = sizeof("0 0");
  if (disks * shortest_row > lines.characters_left() + 1) {
    cut_short(fmt::format("the header claims {} disks, more than the file holds", disks));
  }
}

StoredFrame TextSource::read_rows(std::string_view first_row, std::uint64_t disks,
                                  const Columns& columns, const TextBox& box) {
  DiskTable table(lines, columns, marks);
  if (first_row.find(';') != std::string_view::npos) marks.expect_commas();
  Fields fields;
  for (std::optional line = first_row; line; line = next_content()) {
    if (!split_into(*line, columns.size(), fields)) {
      lines.fail(fmt::format("expected {} columns for disk {} of {}, but found {}", columns.size(),
                             table.size() + 1, disks, fields.size()));
    }
    table.add(fields);
    if (table.size() == disks) return finish(std::move(table), box);
  }
  cut_short(
      fmt::format("the header claims {} disks, but the file ends after {}", disks, table.size()));
}

StoredFrame TextSource::finish(DiskTable&& table, const TextBox& box) const {
  if (table.may_end_mid_number()) {
    // People leave the last line break off a configuration, but programs write trajectories.
    if (!first_frame) cut_short("the file ends in the middle of a number");
    options_.warn("the last line has no end; if the file was cut, its last number is incomplete");
  }
  return std::move(table).finish(box, options_.warn);
}

}  // namespace activedisks
