#pragma once

#include "io/text/disk_table.hpp"

namespace activedisks {

/// What the parsers of the text formats share.
class TextSource : public FrameSource {
 public:
  TextSource(File file, ReadContext& shared) : lines(std::move(file)), context(shared) {}

  std::vector<Stamp> survey() override;
  /// An error in a last line that has no end is put down to the file being cut there.
  std::optional<StoredFrame> next() final;
  void skip() final;

 protected:
  /// Thrown where a frame breaks off and the next begins.
  struct Interruption {};

  /// Sets `stamp`. While `skimming` the frame may be empty. Throws EmptyFrame after one.
  virtual std::optional<StoredFrame> read_frame() = 0;

  std::optional<std::string_view> next_line();
  /// Skips blank lines and comments.
  std::optional<std::string_view> next_content();
  /// The same, where the frame must go on.
  std::string_view require_content();

  /// Fails unless the line holds `count` numbers.
  std::vector<double> numbers_in(std::string_view line, std::size_t count,
                                 PrintedPrecision& precision) const;
  /// Fails unless the box is an upright rectangle.
  Box checked_box(Box sides, double tilt) const;
  /// The same for one that is given by its edges, each of three numbers.
  Box box_of_edges(const double* a, const double* b, double other_tilt = 0) const;
  /// For a frame without a box.
  TextBox box_from_options() const;

  /// Refuses a count past the limit, or past what the rest of the file could hold.
  void check_disk_count(std::uint64_t disks) const;
  /// Reads rows that are separated by blanks, beginning with `first_row`.
  StoredFrame read_rows(std::string_view first_row, std::uint64_t disks, Columns columns,
                        const TextBox& box);
  /// Sees each row first, even while skimming.
  virtual void glance_at(std::string_view /*row*/) {}
  StoredFrame finish(DiskTable&& table) const;

  LineReader lines;
  ReadContext& context;
  DecimalMarks marks;
  bool first_frame = true;
  bool skimming = false;
  Stamp stamp;
};

}  // namespace activedisks
