#include "io/text/disk_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/plain_number.hpp"

namespace activedisks {
namespace {

bool same_up_to_images(std::span<const Vec2> wrapped, std::span<const Vec2> unwrapped, Box box,
                       double resolution) {
  return std::equal(wrapped.begin(), wrapped.end(), unwrapped.begin(), [&](Vec2 a, Vec2 b) {
    const Vec2 gap = nearest_image(a - b, box);
    const double arithmetic = 1e-14 * (box.longer() + std::abs(b.x) + std::abs(b.y));
    return std::max(std::abs(gap.x), std::abs(gap.y)) <= resolution + arithmetic;
  });
}

}  // namespace

DiskTable::DiskTable(const LineReader& lines, const Columns& columns, DecimalMarks& marks)
    : lines_(lines), columns_(columns), marks_(marks) {
  if (!columns.has_positions()) lines.fail("there are no columns for x and y");
  if (!columns.repeated().empty()) {
    lines.fail(fmt::format("two columns are called {}", excerpt(columns.repeated())));
  }
  if (!columns.has(Role::x, Role::y)) wrapped_ = {Role::xs, Role::ys, true};
  if (!columns.has(Role::xu, Role::yu)) unwrapped_ = {Role::xsu, Role::ysu, true};
}

double DiskTable::number(const Fields& row, Role role) {
  const std::string_view field = row[columns_[role]];
  if (double plain = 0; marks_.has_seen_point() && parse_plain_number(field, plain)) return plain;
  const auto value = parse_decimal(field);
  if (!value) {
    lines_.fail(fmt::format("column {} holds {}, which is not a finite number", columns_[role] + 1,
                            excerpt(field)));
  }
  marks_.add(field, lines_.number());
  return *value;
}

double DiskTable::whole_number(const Fields& row, Role role) {
  const double value = number(row, role);
  if (std::abs(value) > 0x1p53 || value != std::floor(value)) {
    lines_.fail(fmt::format("column {} holds {}, but an id or image flag must be a whole number",
                            columns_[role] + 1, excerpt(row[columns_[role]])));
  }
  return value;
}

void DiskTable::add_to(Coordinates& coordinates, const Fields& row) {
  if (!columns_.has(coordinates.x, coordinates.y)) return;
  const Vec2 r{number(row, coordinates.x), number(row, coordinates.y)};
  coordinates.values.push_back(r);
  coordinates.precision.add(row[columns_[coordinates.x]], r.x);
  coordinates.precision.add(row[columns_[coordinates.y]], r.y);
}

void DiskTable::add(const Fields& row) {
  if (const auto problem = disk_count_problem(rows_ + 1)) lines_.fail(*problem);
  if (rows_ == 0) {
    first_line_ = lines_.number();
    // Names such as "disk 7" cannot be put in order, so the rows keep theirs.
    if (columns_.has(Role::id) && !looks_numeric(row[columns_[Role::id]]))
      columns_.forget(Role::id);
  }
  add_to(wrapped_, row);
  add_to(unwrapped_, row);
  if (columns_.has(Role::id)) {
    labels_.push_back({static_cast<std::int64_t>(whole_number(row, Role::id)),
                       static_cast<std::uint32_t>(rows_),
                       static_cast<std::uint32_t>(lines_.number() - first_line_)});
  }
  if (columns_.has(Role::image_x, Role::image_y)) {
    images_.push_back({whole_number(row, Role::image_x), whole_number(row, Role::image_y)});
  }
  if (columns_.has(Role::step_x, Role::step_y)) {
    steps_.push_back({number(row, Role::step_x), number(row, Role::step_y)});
  }
  if (columns_.has(Role::size)) {
    diameters_.push_back(number(row, Role::size));
  } else if (columns_.has(Role::radius)) {
    diameters_.push_back(2 * number(row, Role::radius));
  }
  if (columns_.has(Role::type)) {
    types_.add(columns_[Role::type] < row.size() ? row[columns_[Role::type]] : "");
  }
  if (columns_.has(Role::z)) heights_.add(number(row, Role::z));
  if (heights_.varies()) {
    lines_.fail(fmt::format("z ranges from {} to {}, so the frame is three-dimensional",
                            heights_.least, heights_.greatest));
  }
  may_end_mid_number_ = lines_.unterminated() && row.size() == columns_.needed() &&
                        row.back().size() < last_field_length_;
  last_field_length_ = row.back().size();
  ++rows_;
}

double DiskTable::Coordinates::place_in(const TextBox& box) {
  double reach = 0;
  for (Vec2& r : values) {
    r = scaled ? box.sides.times(r) : r - box.origin;
    reach = std::max({reach, std::abs(r.x), std::abs(r.y)});
  }
  if (values.empty()) return 0;
  const double rounding = precision.rounding() * (scaled ? box.sides.longer() : 1);
  // A box with fewer digits than the coordinates has only dropped its trailing zeros.
  const double box_rounding = std::min(box.rounding, 10 * rounding);
  // That error counts once for each box length that wrapping takes off.
  return rounding + std::min(std::floor(reach / box.sides.longer()) + 1, 1e15) * box_rounding;
}

void DiskTable::take_positions(StoredFrame& frame, const TextBox& box, const Notify& warn) {
  const double wrapped_resolution = wrapped_.place_in(box);
  const double unwrapped_resolution = unwrapped_.place_in(box);
  if (!unwrapped_.values.empty() &&
      !same_up_to_images(wrapped_.values, unwrapped_.values, box.sides,
                         wrapped_resolution + unwrapped_resolution)) {
    warn("the unwrapped columns disagree with x and y, and are ignored");
    unwrapped_.values.clear();
  }
  Snapshot& snapshot = frame.snapshot;
  snapshot.unwrapped = !unwrapped_.values.empty() || !images_.empty();
  if (!unwrapped_.values.empty()) {
    snapshot.positions = std::move(unwrapped_.values);
    frame.resolution = unwrapped_resolution;
    return;
  }
  snapshot.positions = std::move(wrapped_.values);
  for (std::size_t i = 0; i < images_.size(); ++i)
    snapshot.positions[i] += box.sides.times(images_[i]);
  frame.resolution = wrapped_resolution;
}

void DiskTable::sort_by_id(StoredFrame& frame) {
  const auto in_order = [](const Label& a, const Label& b) {
    return a.id != b.id ? a.id < b.id : a.row < b.row;
  };
  if (!std::is_sorted(labels_.begin(), labels_.end(), in_order)) {
    std::sort(labels_.begin(), labels_.end(), in_order);
    const auto reorder = [&]<class Value>(std::vector<Value>& values) {
      std::vector<Value> sorted(values.size());
      for (std::size_t i = 0; i < sorted.size(); ++i) sorted[i] = values[labels_[i].row];
      values = std::move(sorted);
    };
    reorder(frame.snapshot.positions);
    reorder(frame.snapshot.steps);
    reorder(frame.snapshot.diameters);
    reorder(frame.types);
  }
  for (std::size_t i = 0; i < labels_.size(); ++i) {
    if (i > 0 && labels_[i].id == labels_[i - 1].id) {
      lines_.fail_at(first_line_ + labels_[i].line,
                     fmt::format("id {} was already used on line {}", labels_[i].id,
                                 first_line_ + labels_[i - 1].line));
    }
    constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
    frame.id_checksum = (frame.id_checksum + labels_[i].id) * odd_multiplier;
  }
}

StoredFrame DiskTable::finish(const TextBox& box, const Notify& warn) && {
  marks_.check(lines_);
  StoredFrame frame{.snapshot = {.steps = std::move(steps_), .diameters = std::move(diameters_)},
                    .types = std::move(types_).ranks()};
  frame.snapshot.set_sides(box.sides);
  take_positions(frame, box, warn);
  sort_by_id(frame);
  return frame;
}

}  // namespace activedisks
