#include "io/text/disk_table.hpp"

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

DiskTable::DiskTable(const LineReader& lines, Columns columns, const TextBox& box,
                     DecimalMarks& marks, ReadContext& context)
    : lines_(lines), columns_(std::move(columns)), box_(box), marks_(marks), context_(context) {
  if (const auto problem = columns_.problem()) lines.fail("{}", *problem);
  if (!columns_.has(Role::x, Role::y)) wrapped_ = {Role::xs, Role::ys, true};
  if (!columns_.has(Role::xu, Role::yu)) unwrapped_ = {Role::xsu, Role::ysu, true};
}

double DiskTable::number(const Fields& row, Role role) {
  const bool optional = role > Role::image_y && role < Role::box;
  return marks_.read(row[columns_[role]], columns_[role], lines_, optional ? name_of(role) : "");
}

double DiskTable::whole_number(const Fields& row, Role role) {
  const double value = number(row, role);
  if (std::abs(value) > 0x1p53 || value != std::floor(value)) {
    lines_.fail("column {} holds {}, but an id or image flag must be a whole number",
                columns_[role] + 1, excerpt(row[columns_[role]]));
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

std::int64_t DiskTable::id_in(const Fields& row) {
  // Beyond any number that is allowed as an id.
  constexpr std::int64_t first_named = std::int64_t{1} << 59;
  constexpr std::int64_t first_untracked = std::int64_t{1} << 60;
  const std::string_view field = row[columns_[Role::id]];
  if (is_untracked(field)) return first_untracked + context_.untracked++;
  if (labels_.empty() || labels_.back().id >= first_untracked)
    ids_are_names_ |= !looks_numeric(field);
  if (!ids_are_names_) return static_cast<std::int64_t>(whole_number(row, Role::id));
  auto& named = context_.named_ids;
  return named.try_emplace(std::string(field), first_named + std::ssize(named)).first->second;
}

bool DiskTable::lacks(const Fields& row, Role x, Role y) const {
  const auto missing = [&](Role role) {
    return columns_[role] >= row.size() || is_missing(row[columns_[role]]);
  };
  if (double plain = 0; std::max(columns_[x], columns_[y]) < row.size() &&
                        parse_plain_number(row[columns_[x]], plain))
    return false;
  if (lines_.unterminated() && row.size() < columns_.size())
    lines_.fail("the last row is incomplete");
  return missing(x) || missing(y);
}

/// The first point of a track has no direction yet.
void DiskTable::add_direction(const Fields& row) {
  const auto vector = [&](Role x, Role y) {
    return lacks(row, x, y) ? Vec2{} : Vec2{number(row, x), number(row, y)};
  };
  if (columns_.has(Role::step_x, Role::step_y))
    frame_.snapshot.steps.push_back(vector(Role::step_x, Role::step_y));
  if (columns_.has(Role::quaternion_w, Role::quaternion_z)) {
    const Vec2 parts = vector(Role::quaternion_w, Role::quaternion_z);
    frame_.orientations.push_back(turned_axis(parts.x, 0, 0, parts.y));
  } else if (columns_.has(Role::mu_x, Role::mu_y)) {
    frame_.orientations.push_back(vector(Role::mu_x, Role::mu_y));
  } else if (columns_.has(Role::angle)) {
    Vec2& direction = frame_.orientations.emplace_back();
    if (lacks(row, Role::angle, Role::angle)) return;
    const double angle = angle_unit_ * number(row, Role::angle);
    direction = {std::cos(angle), std::sin(angle)};
  }
}

void DiskTable::add(const Fields& row) {
  if (const auto problem = disk_count_problem(rows_ + 1)) lines_.fail("{}", *problem);
  add_to(wrapped_, row);
  add_to(unwrapped_, row);
  if (columns_.has(Role::id)) labels_.push_back({id_in(row), rows_, lines_.number()});
  if (columns_.has(Role::image_x, Role::image_y)) {
    images_.push_back({whole_number(row, Role::image_x), whole_number(row, Role::image_y)});
  }
  add_direction(row);
  if (const Role size = columns_.has(Role::size) ? Role::size : Role::radius; columns_.has(size))
    frame_.snapshot.diameters.push_back((size == Role::size ? 1 : 2) * number(row, size));
  if (columns_.has(Role::type)) {
    const std::string name(columns_[Role::type] < row.size() ? row[columns_[Role::type]] : "");
    const auto [type, is_new] = context_.type_numbers.try_emplace(name, context_.type_names.size());
    if (is_new) context_.type_names.push_back(name);
    frame_.types.push_back(type->second);
  }
  if (columns_.has(Role::z)) heights_.add(number(row, Role::z));
  if (const auto problem = height_problem(heights_, box_.sides)) lines_.fail("{}", *problem);
  may_end_mid_number_ = lines_.unterminated() && row.size() >= columns_.needed() &&
                        columns_.uses(row.size() - 1) && row.back().size() < last_field_length_;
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
  const double box_rounding = std::min(box.precision.rounding(), 10 * rounding);
  // That error counts once for each box length that wrapping takes off.
  return rounding + std::min(std::floor(reach / box.sides.longer()) + 1, 1e15) * box_rounding;
}

/// The box may be centred, or lie anywhere, and programs let a particle stray before they wrap it.
void DiskTable::check_inside_box() const {
  const auto fits = [&](double Vec2::*axis, double side) {
    Extent extent;
    for (const Vec2& r : wrapped_.values) extent.add(r.*axis);
    const double slack = 0.1 * side;
    const auto within = [&](double low) {
      return extent.least > low - slack && extent.greatest < low + side + slack;
    };
    return extent.width() <= side || within(0) || within(-side / 2);
  };
  if (fits(&Vec2::x, box_.sides.x) && fits(&Vec2::y, box_.sides.y)) return;
  context_.warn(
      "some points lie far outside the box; check --box and --aspect, or if they are unwrapped "
      "give --columns xu=NAME,yu=NAME");
}

void DiskTable::take_positions() {
  const double wrapped_resolution = wrapped_.place_in(box_);
  const double unwrapped_resolution = unwrapped_.place_in(box_);
  std::vector<Vec2>& wrapped = wrapped_.values;
  std::vector<Vec2>& unwrapped = unwrapped_.values;
  if (!unwrapped.empty() && !same_up_to_images(wrapped, unwrapped, box_.sides,
                                               wrapped_resolution + unwrapped_resolution)) {
    context_.warn("the unwrapped columns disagree with x and y, and are ignored");
    unwrapped.clear();
  }
  Snapshot& snapshot = frame_.snapshot;
  snapshot.unwrapped = !unwrapped.empty() || !images_.empty();
  frame_.unwrapping_from = unwrapped.empty() ? "image flags" : "the unwrapped columns";
  if (!snapshot.unwrapped) check_inside_box();

  // Far from the box, a fixed number of digits is coarse. It still tells the image.
  const double fine_enough = context_.options.as_start ? 6e-3 : 1e-5;
  const bool coarse =
      !wrapped.empty() && unwrapped_resolution > std::max(fine_enough, 2 * wrapped_resolution);
  if (!unwrapped.empty() && !coarse) {
    snapshot.positions = std::move(unwrapped);
    frame_.resolution = unwrapped_resolution;
    return;
  }
  for (std::size_t i = 0; i < wrapped.size(); ++i) {
    if (!images_.empty()) {
      wrapped[i] += box_.sides.times(images_[i]);
    } else if (!unwrapped.empty()) {
      const Vec2 gap = unwrapped[i] - wrapped[i];
      wrapped[i] +=
          box_.sides.times(Vec2{std::rint(gap.x / box_.sides.x), std::rint(gap.y / box_.sides.y)});
    }
  }
  snapshot.positions = std::move(wrapped);
  frame_.resolution = wrapped_resolution;
}

void DiskTable::sort_by_id() {
  const bool ordered = std::ranges::is_sorted(labels_, {}, &Label::id);
  const auto id_and_row = [](const Label& label) { return std::pair(label.id, label.row); };
  if (!ordered) std::ranges::sort(labels_, {}, id_and_row);
  if (const auto twice = std::ranges::adjacent_find(labels_, {}, &Label::id);
      twice != labels_.end()) {
    // Names that repeat are those of kinds, and not of disks.
    if (ids_are_names_) return columns_.forget(Role::id);
    lines_.fail_at(
        twice[1].line,
        "id {} was already used on line {}; --columns frame=NAME or id=NAME may be the remedy",
        twice->id, twice->line);
  }
  if (!ordered) {
    const auto reorder = [&]<class Value>(std::vector<Value>& values) {
      std::vector<Value> sorted(values.size());
      for (std::size_t i = 0; i < sorted.size(); ++i) sorted[i] = values[labels_[i].row];
      values = std::move(sorted);
    };
    reorder(frame_.snapshot.positions);
    reorder(frame_.snapshot.steps);
    reorder(frame_.snapshot.diameters);
    reorder(frame_.types);
    reorder(frame_.orientations);
  }
  frame_.snapshot.ids.reserve(labels_.size());
  for (const Label& label : labels_) frame_.snapshot.ids.push_back(label.id);
}

StoredFrame DiskTable::finish() && {
  marks_.check(lines_);
  frame_.snapshot.set_sides(box_.sides);
  frame_.snapshot.periodic = box_.periodic;
  frame_.origin = box_.origin;
  frame_.sizes_from = columns_.has(Role::size) ? "the diameter column" : "the radius column";
  take_positions();
  sort_by_id();
  if (context_.reading.frames == 0) columns_.describe_to(context_.reading);
  context_.reading.box_from = box_.from;
  context_.reading.box_is_given = box_.is_given;
  return std::move(frame_);
}

}  // namespace activedisks
