#pragma once

#include "io/frame_source.hpp"
#include "io/text/fields.hpp"
#include "io/text/printed_numbers.hpp"

namespace activedisks {

/// A box as a text file gives it.
struct TextBox {
  Box sides{};
  Vec2 origin{};
  PrintedPrecision precision{};
  Periodicity periodic{};
  /// By the options, and not by the file.
  bool is_given = false;
  /// For Reading.
  const char* from = "the file";
};

/// Gathers the rows of one frame, in any text format, and makes a frame of them.
class DiskTable {
 public:
  /// Errors name the line that `lines` has reached.
  DiskTable(const LineReader& lines, Columns columns, const TextBox& box, DecimalMarks& marks,
            ReadContext& context);

  void add(const Fields& row);
  /// Whether the file ends inside the last row, in a number that is shorter than the one above it.
  bool may_end_mid_number() const { return may_end_mid_number_; }

  StoredFrame finish() &&;

 private:
  /// One pair of coordinate columns.
  struct Coordinates {
    Role x;
    Role y;
    bool scaled = false;
    std::vector<Vec2> values;
    PrintedPrecision precision;

    /// Measures the values from the corner of the box, and returns their resolution.
    double place_in(const TextBox& box);
  };

  double number(const Fields& row, Role role);
  void add_to(Coordinates& coordinates, const Fields& row);
  double whole_number(const Fields& row, Role role);
  std::int64_t id_in(const Fields& row);
  bool lacks(const Fields& row, Role x, Role y) const;
  void add_direction(const Fields& row);
  void check_inside_box() const;
  void take_positions();
  void sort_by_id();

  const LineReader& lines_;
  Columns columns_;
  TextBox box_;
  DecimalMarks& marks_;
  ReadContext& context_;
  double angle_unit_ = columns_.angle_unit();
  bool ids_are_names_ = false;
  std::size_t rows_ = 0;
  Coordinates wrapped_{Role::x, Role::y};
  Coordinates unwrapped_{Role::xu, Role::yu};
  std::vector<Vec2> images_;
  StoredFrame frame_;
  struct Label {
    std::int64_t id;
    std::size_t row;
    std::uint64_t line;
  };
  std::vector<Label> labels_;
  Extent heights_;
  std::size_t last_field_length_ = 0;
  bool may_end_mid_number_ = false;
};

}  // namespace activedisks
