#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace activedisks {

/// What a column of a text file means. As in LAMMPS, u is for unwrapped and s for scaled by the
/// box.
enum class Role {
  id,
  x,
  y,
  z,
  xs,
  ys,
  xu,
  yu,
  xsu,
  ysu,
  image_x,
  image_y,
  step_x,
  step_y,
  type,
  radius,
  size,
  box,
  box_y,
  tilt,
  time,
  frame,
  count
};

using ColumnNames = std::vector<std::string>;

/// Finds columns by their names, in any case and with or without units.
class Columns {
 public:
  Columns() = default;
  explicit Columns(const ColumnNames& names);

  std::size_t size() const { return size_; }
  bool has(Role role) const { return places_[static_cast<std::size_t>(role)] != 0; }
  bool has(Role a, Role b) const { return has(a) && has(b); }
  /// From 0. The role must be present.
  std::size_t operator[](Role role) const { return places_[static_cast<std::size_t>(role)] - 1; }
  void forget(Role role) { places_[static_cast<std::size_t>(role)] = 0; }

  bool has_positions() const;
  /// How many fields a row needs to reach every column that it cannot do without.
  std::size_t needed() const;
  /// The name of a second column for one coordinate, if there is one.
  const std::string& repeated() const { return repeated_; }

 private:
  std::size_t size_ = 0;
  /// From 1, or 0 for none.
  std::array<std::size_t, static_cast<std::size_t>(Role::count)> places_{};
  std::string repeated_;
};

/// In the order to try them: the earlier ones are less likely to occur inside a field.
constexpr std::string_view csv_separators = ";\t|, ";

/// The names in a line, if it is a header with columns for x and y.
std::optional<ColumnNames> csv_column_names(std::string_view line);

}  // namespace activedisks
