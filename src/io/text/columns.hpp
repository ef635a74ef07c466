#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "activedisks/reading.hpp"

namespace activedisks {

/// What a column of a text file means. As in LAMMPS, u is for unwrapped and s for scaled by the
/// box, and mu is the direction in which a particle points.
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
  mu_x,
  mu_y,
  angle,
  quaternion_w,
  quaternion_z,
  type,
  radius,
  size,
  box,
  box_y,
  tilt,
  step,
  time,
  frame,
  count
};

/// As --columns spells it.
std::string_view name_of(Role role);

using ColumnNames = std::vector<std::string>;

/// The columns that the user has named, each by its name or its number from 1, or as "none".
/// The frame may also be "blocks".
using ColumnChoices = std::map<Role, std::string>;

/// Each item is ROLE=COLUMN. Throws InputError.
ColumnChoices parse_column_choices(const std::vector<std::string>& items);

inline bool is_chosen(const ColumnChoices& choices, Role role, std::string_view column) {
  return choices.contains(role) && choices.at(role) == column;
}

/// Finds columns by their names, in any case and with or without units.
class Columns {
 public:
  Columns() = default;
  explicit Columns(ColumnNames names, const ColumnChoices& choices = {});

  std::size_t size() const { return names_.size(); }
  bool has(Role role) const { return place(role) != 0; }
  bool has(Role a, Role b) const { return has(a) && has(b); }
  /// From 0. The role must be present.
  std::size_t operator[](Role role) const { return place(role) - 1; }
  void assign(Role role, std::size_t column);
  void forget(Role role) { places_[static_cast<std::size_t>(role)] = 0; }

  /// Its name, or else its number.
  std::string label(std::size_t column) const;
  /// Whether the name, in any spelling, is that of a column. It must be in lower case and bare.
  bool has_name(std::string_view name) const;
  bool uses(std::size_t column) const;
  /// The columns that have no role.
  std::vector<std::size_t> ignored() const;
  bool has_positions() const;
  /// Whether the names are those of a program that finds particles in images.
  bool are_from_images() const;
  /// Radians in a unit of the angle.
  double angle_unit() const;
  /// How many fields a row needs to reach every column that it cannot do without.
  std::size_t needed() const;

  /// Why these columns cannot be read. Empty if they can.
  std::optional<std::string> problem() const;
  void describe_to(Reading& reading) const;

 private:
  std::size_t place(Role role) const { return places_[static_cast<std::size_t>(role)]; }
  void match_names();
  void apply(Role role, const std::string& choice);

  ColumnNames names_;
  /// Each between blanks.
  std::string plain_names_;
  /// From 1, or 0 for none.
  std::array<std::size_t, static_cast<std::size_t>(Role::count)> places_{};
  /// The name of a second column for one coordinate, and a choice that names no column.
  std::string repeated_;
  std::string unmatched_;
};

/// In the order to try them: the earlier ones are less likely to occur inside a field.
constexpr std::string_view csv_separators = ";\t|, ";

/// The names in a line, if it is a header with columns for x and y.
std::optional<ColumnNames> csv_column_names(std::string_view line, const ColumnChoices& choices);

}  // namespace activedisks
