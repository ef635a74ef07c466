#include "io/text/csv_layout.hpp"

#include "io/frame_source.hpp"
#include "io/text/fields.hpp"

namespace activedisks {
namespace {

constexpr std::uint64_t longest_preamble = 1000;
constexpr std::string_view header_advice =
    "put a header above the rows that names x and y, or give --columns x=1,y=2";

std::size_t count_numeric(const Fields& fields) {
  return std::count_if(fields.begin(), fields.end(), looks_numeric);
}

/// Without the empty columns that a spreadsheet may have to the left of a table.
Fields filled_cells(std::string_view line, char separator) {
  Fields fields = split(line, separator);
  fields.erase(fields.begin(), std::find_if(fields.begin(), fields.end(),
                                            [](std::string_view field) { return !field.empty(); }));
  return fields;
}

/// The separator that finds the most numbers. Empty if there are none, as in a row of units.
std::optional<char> separator_under_header(std::string_view line, const Columns& columns) {
  std::optional<char> best;
  std::size_t best_score = 0;
  for (const char separator : csv_separators) {
    const Fields fields = split(line, separator);
    const std::size_t numbers = count_numeric(fields);
    const bool fits = fields.size() >= columns.needed() && fields.size() <= columns.size();
    const std::size_t score = numbers == 0 ? 0 : numbers + (fits ? line.size() : 0);
    if (score > best_score) best = separator;
    best_score = std::max(best_score, score);
  }
  return best;
}

/// Without a header, only "x y", "x y 0" and "id x y" leave no doubt.
Columns columns_by_position(const LineReader& lines, std::string_view row, char separator,
                            const ColumnChoices& choices) {
  Columns chosen(ColumnNames(split(row, separator).size()), choices);
  if (chosen.has_positions()) return chosen;
  const Fields cells = filled_cells(row, separator);
  if (separator == ',' && (cells == Fields{"0", "1"} || cells == Fields{"0", "1", "2"})) {
    lines.fail("this may be a disk, or the column numbers that pandas writes; {}", header_advice);
  }
  const bool has_z = cells.size() == 3 && parse_decimal(cells[2]) == 0.0;
  const bool has_id = cells.size() == 3 && !has_z && (cells[0] == "0" || cells[0] == "1");
  if (cells.size() != 2 && !has_z && !has_id)
    lines.fail("{} columns without names are ambiguous; {}", cells.size(), header_advice);
  ColumnNames names(chosen.size() - cells.size());
  for (const auto name : split(has_z ? "x y z" : has_id ? "id x y" : "x y", ' '))
    names.emplace_back(name);
  return Columns(names, choices);
}

/// A line as wide as the rows, and right above them, is no title: it names other quantities than x
/// and y, or it is a damaged row.
void check_is_title(const LineReader& lines, std::string_view above, const CsvLayout& layout) {
  const Fields fields = split(above, layout.separator);
  const bool prose = std::any_of(fields.begin(), fields.end(), [](std::string_view field) {
    return field.find(' ') != std::string_view::npos;
  });
  const bool as_wide = fields.size() == layout.columns.size();
  const bool lacks_a_cell = !fields.empty() && count_numeric(fields) == fields.size() &&
                            (fields.size() > 1 || !parse_count_line(above));
  if (!lacks_a_cell && (!as_wide || (prose && count_numeric(fields) == 0))) return;
  lines.fail_at(lines.number() - 1,
                "{} is neither a row of numbers nor a header with x and y; start a title with #",
                excerpt(above));
}

/// Fails if a row stands under as many names, none of which gave a header.
void check_for_unknown_names(LineReader& lines, const ColumnChoices& choices) {
  std::map<std::pair<char, std::size_t>, std::pair<std::uint64_t, ColumnNames>> by_shape;
  lines.rewind();
  while (const auto line = lines.number() < longest_preamble ? lines.next() : std::nullopt) {
    for (const char separator : csv_separators) {
      const Fields fields = split(uncommented(*line), separator);
      const std::pair shape(separator, fields.size());
      const std::size_t numbers = count_numeric(fields);
      const auto is_short = [](std::string_view name) { return name.size() < 50; };
      if (numbers == 0 && fields.size() > 1 && std::ranges::all_of(fields, is_short))
        by_shape.try_emplace(shape, lines.number(), ColumnNames(fields.begin(), fields.end()));
      if (numbers < (separator == ' ' ? 2 : 1) || !by_shape.contains(shape)) continue;
      const auto& [number, names] = by_shape.at(shape);
      if (const auto problem = Columns(names, choices).problem())
        lines.fail_at(number, "{}", *problem);
    }
  }
}

/// A name can mislead: a time may be a date, an orientation a word, and r the distance from the
/// origin.
void forget_misnamed(Columns& columns, const Fields& row, const ColumnChoices& choices) {
  const auto cell = [&](Role role) {
    return columns.has(role) && columns[role] < row.size() ? row[columns[role]] : "";
  };
  for (const Role role : {Role::step, Role::time, Role::frame}) {
    const bool wordy = cell(role).find_first_not_of("0123456789,. ") != std::string_view::npos;
    if (wordy && !looks_numeric(cell(role))) columns.forget(role);
  }
  for (const Role role : {Role::mu_x, Role::mu_y, Role::angle, Role::radius, Role::size}) {
    const bool may_lack = role < Role::radius && cell(role).empty();
    if (!looks_numeric(cell(role)) && !may_lack && !choices.contains(role)) columns.forget(role);
  }
  const auto number = [&](Role role) { return parse_decimal(cell(role)).value_or(0); };
  const double distance = std::hypot(number(Role::x), number(Role::y));
  if (!columns.has_name("radius") && !choices.contains(Role::radius) &&
      std::abs(number(Role::radius) - distance) <= 1e-3 * distance) {
    columns.forget(Role::radius);
    columns.forget(Role::angle);
  }
}

/// Reads the lines above the rows, one by one.
struct Preamble {
  const LineReader& lines;
  const ColumnChoices& choices;
  CsvLayout layout{};
  std::string above{};

  /// True at the first row.
  bool take(std::string_view line) {
    if (has_firm_header() && is_skippable(line)) return false;
    if (take_header(line)) return false;
    if (is_skippable(line)) {
      above.clear();
      return false;
    }
    const auto separator =
        layout.header.empty() ? std::nullopt : separator_under_header(line, layout.columns);
    // A comment that mentions x and y is a header only if it fits the rows.
    if (separator &&
        (has_firm_header() || split(line, *separator).size() == layout.columns.size())) {
      layout.separator = *separator;
      return true;
    }
    if (const auto bare_separator = separator_of_numbers(line)) {
      layout.separator = *bare_separator;
      layout.columns = columns_by_position(lines, line, layout.separator, choices);
      layout.header.clear();
      check_is_title(lines, above, layout);
      return true;
    }
    if (has_firm_header()) layout.header.emplace_back(line);
    above = line;
    return false;
  }

  bool has_firm_header() const { return !layout.header.empty() && !is_comment(layout.header[0]); }

  bool take_header(std::string_view line) {
    const auto names = csv_column_names(line, choices);
    if (!names) return false;
    Columns columns(*names, choices);
    // TrackMate names its columns three times over, and best the first time.
    const bool renames = has_firm_header() && columns.size() == layout.columns.size() &&
                         columns[Role::x] == layout.columns[Role::x];
    if (!renames) layout = {.columns = std::move(columns)};
    layout.header.emplace_back(line);
    return true;
  }
};

}  // namespace

std::optional<char> separator_of_numbers(std::string_view line) {
  for (const char separator : csv_separators) {
    const Fields fields = filled_cells(line, separator);
    if (fields.size() >= 2 && count_numeric(fields) == fields.size()) return separator;
  }
  return std::nullopt;
}

std::optional<Role> CsvLayout::key() const {
  for (const Role role : {Role::frame, Role::step, Role::time}) {
    if (columns.has(role)) return role;
  }
  return std::nullopt;
}

CsvLayout read_csv_layout(LineReader& lines, const ColumnChoices& choices) {
  Preamble preamble{lines, choices};
  CsvLayout& layout = preamble.layout;
  try {
    while (const auto line = lines.number() < longest_preamble ? lines.next() : std::nullopt) {
      if (!preamble.take(*line)) continue;
      layout.first_line = lines.number();
      forget_misnamed(layout.columns, split(*line, layout.separator), choices);
      if (const auto problem = layout.columns.problem()) lines.fail("{}", *problem);
      return std::move(layout);
    }
    if (!layout.header.empty()) lines.fail<EmptyFrame>("there are no rows under the header");
    lines.fail("found no rows of coordinates; {}", header_advice);
  } catch (const InputError&) {
    if (layout.header.empty()) check_for_unknown_names(lines, choices);
    throw;
  }
}

}  // namespace activedisks
