#include <iterator>
#include <utility>

#include "io/text/csv_frames.hpp"

namespace activedisks {
namespace {

/// A frame number holds for two rows or more, and then rises.
struct FrameHabit {
  std::size_t column;
  std::optional<double> latest{};
  std::uint64_t run = 0;
  bool has_risen = false;

  /// False once the column cannot be one.
  bool add(std::string_view cell) {
    const std::optional<double> value = parse_decimal(cell);
    if (!value || value < latest || (value != latest && run == 1)) return false;
    has_risen = has_risen || (latest && value != latest);
    run = value == latest ? run + 1 : 1;
    latest = value;
    return true;
  }
};

/// An id is a whole number that no frame has twice, and most of a frame's are in the next.
struct IdHabit {
  std::size_t column;
  std::vector<std::uint64_t> earlier{};
  std::vector<std::uint64_t> ids{};
  bool same_set = true;
  bool same_order = true;

  bool add(std::string_view cell) {
    const auto id = parse_whole_number(cell);
    if (id) ids.push_back(*id);
    return id.has_value();
  }

  bool end_frame() {
    std::vector<std::uint64_t> before = std::exchange(earlier, ids);
    std::vector<std::uint64_t> now = std::exchange(ids, {});
    same_order = same_order && (before.empty() || before == now);
    std::ranges::sort(before);
    std::ranges::sort(now);
    same_set = same_set && (before.empty() || before == now);
    std::vector<std::uint64_t> shared;
    std::ranges::set_intersection(before, now, std::back_inserter(shared));
    return std::ranges::adjacent_find(now) == now.end() && 2 * shared.size() >= before.size();
  }
};

template <class Habit>
std::vector<Habit> suspects(const Columns& columns) {
  std::vector<Habit> habits;
  for (const std::size_t column : columns.ignored()) {
    // These group the disks within a frame.
    const std::string name = lower_case(columns.label(column));
    if (!name.starts_with("cluster") && !name.starts_with("mol")) habits.push_back({column});
  }
  return habits;
}

void look_for_frames(CsvRows& rows, const Columns& columns, ReadContext& context) {
  auto habits = suspects<FrameHabit>(columns);
  while (!habits.empty() && rows.next()) {
    std::erase_if(habits, [&](FrameHabit& habit) { return !habit.add(rows.cell(habit.column)); });
  }
  const auto found = std::ranges::find(habits, true, &FrameHabit::has_risen);
  if (found == habits.end()) return;
  context.warn(
      "all rows are read as one frame, but column {0} looks like a frame number; if it "
      "is, give --columns frame={0}",
      columns.label(found->column));
}

void look_for_ids(CsvRows& rows, CsvFrames& table, ReadContext& context) {
  Columns& columns = table.layout.columns;
  auto habits = suspects<IdHabit>(columns);
  for (const CsvFrames::Frame& frame : table.frames) {
    for (std::uint64_t row = 0;
         row < frame.count_lines + frame.rows && !habits.empty() && rows.next(); ++row) {
      if (row < frame.count_lines || frame.is_stub) continue;
      std::erase_if(habits, [&](IdHabit& habit) { return !habit.add(rows.cell(habit.column)); });
    }
    if (frame.is_stub) continue;
    std::erase_if(habits, [](IdHabit& habit) { return !habit.end_frame(); });
  }
  const auto shuffled = std::ranges::find_if(
      habits, [](const IdHabit& habit) { return habit.same_set && !habit.same_order; });
  if (shuffled != habits.end()) {
    context.warn(
        "column {} behaves like an id, and is taken as one; if it is not, give --columns id=none",
        columns.label(shuffled->column));
    columns.assign(Role::id, shuffled->column);
  } else if (!habits.empty()) {
    context.warn("column {0} is ignored, but looks like an id; if it is, give --columns id={0}",
                 columns.label(habits[0].column));
  } else if (!columns.are_from_images()) {
    context.warn(
        "there are no ids, so disks are followed by their order in each frame; if a column holds "
        "them, give --columns id=NAME");
  }
}

}  // namespace

void review_ignored_columns(LineReader& lines, CsvFrames& table, ReadContext& context) {
  const Columns& columns = table.layout.columns;
  const auto is_open = [&](Role role) { return !context.choices.contains(role); };
  CsvRows rows(lines, table.layout);
  if (std::ranges::count(table.frames, false, &CsvFrames::Frame::is_stub) > 1) {
    if (!is_open(Role::id)) return;
    if (!columns.has(Role::id)) return look_for_ids(rows, table, context);
    if (columns.has_name("particle") && lower_case(columns.label(columns[Role::id])) == "id") {
      context.warn(
          "disks are followed by id, and not by particle; for that, give --columns id=particle");
    }
  } else if (!table.layout.key() && is_open(Role::frame)) {
    look_for_frames(rows, columns, context);
  }
}

}  // namespace activedisks
