#include "io/text/csv_frames.hpp"

#include <tuple>

#include "io/text/comment.hpp"

namespace activedisks {
namespace {

using Gap = CsvRows::Gap;
using RowCounts = std::vector<CsvFrames::Frame>;

/// Whether all the frames before the last are equally long.
bool equal_but_last(const RowCounts& frames) {
  return std::all_of(frames.begin(), frames.end() - 1, [&](const auto& frame) {
    return frame.is_stub || frame.rows == frames[0].rows;
  });
}

bool are_mostly_single(const RowCounts& frames) {
  return std::ranges::count(frames, 1, &CsvFrames::Frame::rows) * 2 > std::ssize(frames);
}

bool last_is_short(const RowCounts& frames) {
  return frames.back().rows < frames[0].rows && equal_but_last(frames);
}

/// A frame that ends at a cut is whole only if it is as long as the one before it.
void begin_frame(RowCounts& frames, const CsvFrames::Frame& next, const CsvRows& rows) {
  if (rows.follows_cut() && !frames.empty())
    frames.back().is_stub = frames.size() < 2 || frames.back().rows < frames.rbegin()[1].rows;
  frames.push_back(next);
}

/// After a pass over all the rows.
void check_rows(const CsvRows& rows, const RowCounts& frames, const LineReader& lines,
                ReadContext& context) {
  if (frames.empty()) lines.fail<EmptyFrame>("no row has a position");
  if (rows.left_out() > 0)
    context.warn("rows without a position are left out: {} of them", rows.left_out());
  if (rows.summaries() > 0)
    context.warn("rows of totals or means are left out: {} of them", rows.summaries());
}

// Frames that each begin with a count.

/// "N L" or "N Lx Ly".
std::optional<CsvFrames::Frame> count_and_box(std::string_view line) {
  const Fields fields = split(line, separator_of_numbers(line).value_or('\n'));
  if (fields.size() < 2 || fields.size() > 3) return std::nullopt;
  const std::uint64_t rows = parse_whole_number(fields[0]).value_or(1);
  const Box box{parse_decimal(fields[1]).value_or(0), parse_decimal(fields.back()).value_or(0)};
  if (rows == 1 || !is_box(box)) return std::nullopt;
  return CsvFrames::Frame{.rows = rows, .box = squared_up(box)};
}

/// Such a line looks just like a disk. It is a count only if that many rows follow, in that box.
std::optional<CsvFrames> counted_frames(LineReader& lines, ReadContext& context) {
  auto line = lines.next();
  while (line && is_skippable(*line)) line = lines.next();
  const auto first = count_and_box(line.value_or(""));
  if (!first || first->rows == 0) return std::nullopt;
  CsvFrames table{.frames = {{.box = first->box}}};
  try {
    table.layout = read_csv_layout(lines, context.choices);
  } catch (const InputError&) {
    return std::nullopt;
  }
  bool fits = same_side(first->box->x, context.options.box.value_or(first->box->x));
  std::uint64_t empty = 0;
  for (CsvRows rows(lines, table.layout); rows.next();) {
    if (table.frames.back().rows == first->rows || rows.follows_cut()) {
      const auto next = count_and_box(rows.text());
      if (next && next->rows == first->rows) {
        begin_frame(table.frames, {0, {.empty_before = empty}, next->box, empty + 1}, rows);
        empty = 0;
      } else if (next && next->rows == 0 && next->box == first->box) {
        ++empty;
      } else {
        return std::nullopt;
      }
      continue;
    }
    const Box box = *table.frames.back().box;
    const auto size = [&](Role role) {
      return std::abs(parse_decimal(rows.cell(role)).value_or(0));
    };
    fits = fits && size(Role::x) <= 1.1 * box.x && size(Role::y) <= 1.1 * box.y;
    ++table.frames.back().rows;
  }
  if (table.frames[0].rows < first->rows) return std::nullopt;
  if (!fits) {
    if (first->rows > 4)
      context.warn(
          "the first row is read as a disk, but it begins with the number of the others; if it is "
          "a count, put # before it");
    return std::nullopt;
  }
  if (!first->box->is_square()) context.warn("the first line is taken to be N, Lx and Ly");
  table.frames.back().is_stub = last_is_short(table.frames);
  return table;
}

// Frames that a column tells apart.

/// A run of rows with the same key is a frame. Returns the first line where the key falls.
std::optional<std::uint64_t> split_by_key(LineReader& lines, CsvFrames& table,
                                          ReadContext& context) {
  const Role role = *table.layout.key();
  bool tracked = table.layout.columns.are_from_images();
  RowCounts& frames = table.frames = {};
  // A frame that is cut short has the first ids of the one before.
  std::vector<std::size_t> ids;
  bool follows_earlier_ids = true;
  std::optional<std::uint64_t> fall;
  bool unterminated = false;
  Stamp::Value key;
  CsvRows rows(lines, table.layout);
  while (rows.next()) {
    const Stamp::Value own = rows.has_right_width() ? parse_stamp(rows.cell(role)) : std::nullopt;
    unterminated = lines.unterminated();
    const bool full = frames.size() > 1 && frames.back().rows == frames.rbegin()[1].rows;
    const std::size_t id = std::hash<std::string_view>()(rows.cell(Role::id));
    const bool has_id = !is_untracked(rows.cell(Role::id));
    tracked = tracked || (!has_id && table.layout.columns.has(Role::id) && !unterminated);
    const bool restarts = full && has_id && id == ids[0];
    if (frames.empty() || rows.follows_cut() || (own && own != key) ||
        (!tracked && full && (unterminated || restarts))) {
      if (!fall && own < key && !(unterminated && full)) fall = lines.number();
      begin_frame(frames, {.stamp = rows.stamp()}, rows);
      follows_earlier_ids = true;
      key = own;
    }
    const std::size_t row = frames.back().rows++;
    if (row == ids.size()) ids.push_back(id);
    follows_earlier_ids = std::exchange(ids[row], id) == id && follows_earlier_ids;
  }
  check_rows(rows, frames, lines, context);
  const bool may_lose_disks = tracked || rows.left_out() > 0;
  frames.back().is_stub =
      !may_lose_disks && last_is_short(frames) && (unterminated || follows_earlier_ids);
  return fall;
}

/// Keys that fall are either restarts, or rows in another order than by frame.
void sort_by_key(LineReader& lines, std::uint64_t fall, CsvFrames& table, ReadContext& context) {
  const bool short_runs = are_mostly_single(table.frames);
  if (!table.layout.columns.has(Role::id)) {
    if (!short_runs) return;
    lines.fail_at(fall,
                  "time goes backwards, as in a table sorted by particle; name their column with "
                  "--columns id=NAME");
  }
  struct Row {
    Stamp::Value key;
    std::size_t id;
    LineReader::Line line;
  };
  std::vector<Row> all;
  for (CsvRows rows(lines, table.layout); rows.next();) {
    const std::string_view id = rows.cell(Role::id);
    all.push_back({parse_stamp(rows.cell(*table.layout.key())),
                   is_untracked(id) ? lines.number() : std::hash<std::string_view>()(id),
                   {lines.number(), std::string(rows.text())}});
  }
  const auto sighting = [](const Row& row) { return std::tuple(row.key, row.id); };
  std::ranges::sort(all, {}, sighting);
  const bool seen_twice = std::ranges::adjacent_find(all, {}, sighting) != all.end();
  const bool one_id = std::ranges::count(all, all[0].id, &Row::id) == std::ssize(all);
  if (seen_twice && (!short_runs || one_id)) return;

  std::ranges::sort(all, {}, [](const Row& row) { return std::tuple(row.key, row.line.number); });
  std::vector<LineReader::Line> by_frame;
  by_frame.reserve(all.size());
  for (Row& row : all) by_frame.push_back(std::move(row.line));
  lines.replay(std::move(by_frame));
  split_by_key(lines, table, context);
  // The end of the file is no longer the end of the last frame.
  table.frames.back().is_stub = false;
}

// Frames that lines between the rows tell apart.

/// Whether blocks of rows are frames, or just the way in which one is laid out.
bool are_frames(const RowCounts& blocks, Gap gap, std::optional<bool> id_repeats,
                ReadContext& context) {
  if (context.choices.contains(Role::frame)) return context.choices.at(Role::frame) == "blocks";
  if (id_repeats) return *id_repeats;
  if (gap == Gap::heading) return true;
  if (are_mostly_single(blocks) || blocks[0].rows == 1) return false;
  const bool equal = equal_but_last(blocks) && (blocks.back().rows == blocks[0].rows ||
                                                (blocks.size() > 2 && last_is_short(blocks)));
  if (gap == Gap::blank_lines || (gap == Gap::blank_line && equal)) {
    context.warn(
        "blocks of rows are taken to be frames; if they are one, give --columns frame=none");
    return true;
  }
  if (blocks.back().rows > 1) {
    context.warn(
        "the blocks of rows are read as one frame; if each is a frame, give --columns "
        "frame=blocks");
  }
  return false;
}

/// Only the strongest kind of gap in the file parts its blocks.
void split_by_gaps(LineReader& lines, CsvFrames& table, ReadContext& context) {
  RowCounts& blocks = table.frames;
  const bool has_ids = table.layout.columns.has(Role::id);
  Gap strongest = Gap::none;
  std::uint64_t total = 0;
  std::string first_id;
  bool id_repeats = false;
  CsvRows rows(lines, table.layout);
  for (; rows.next(); ++total) {
    if (total > 0 && rows.gap() > strongest) {
      strongest = rows.gap();
      blocks = {{total, blocks[0].stamp}};
    }
    if (total == 0 || rows.follows_cut() || (rows.gap() == strongest && strongest != Gap::none))
      begin_frame(blocks, {.stamp = rows.stamp()}, rows);
    ++blocks.back().rows;
    if (has_ids && total == 0) first_id = rows.cell(Role::id);
    if (has_ids && blocks.size() > 1 && !id_repeats) id_repeats = rows.cell(Role::id) == first_id;
  }
  check_rows(rows, blocks, lines, context);
  if (blocks.size() == 1) return;
  const bool by_ids = has_ids && !blocks[1].stamp.is_dated();
  if (!are_frames(blocks, strongest, by_ids ? std::optional(id_repeats) : std::nullopt, context))
    blocks = {{total, blocks[0].stamp}};
  blocks.back().is_stub = last_is_short(blocks) && (blocks.size() > 2 || lines.unterminated());
}

}  // namespace

CsvFrames find_csv_frames(LineReader& lines, ReadContext& context) {
  if (auto counted = counted_frames(lines, context)) return std::move(*counted);
  lines.rewind();
  CsvFrames table{read_csv_layout(lines, context.choices)};
  if (!table.layout.key()) {
    split_by_gaps(lines, table, context);
    // A start from a file is keyed by its time, which a comment above a lone frame must not change.
    if (table.frames.size() == 1 && context.reading.files == 1) table.frames[0].stamp = {};
  } else if (const auto fall = split_by_key(lines, table, context)) {
    sort_by_key(lines, *fall, table, context);
  }
  return table;
}

}  // namespace activedisks
