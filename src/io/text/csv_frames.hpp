#pragma once

#include "io/text/csv_rows.hpp"

namespace activedisks {

/// How the rows of a table fall into frames. No header says, so it takes a look at them all.
struct CsvFrames {
  struct Frame {
    std::uint64_t rows = 0;
    Stamp stamp{};
    /// From a line above the rows, which holds their number and the box.
    std::optional<Box> box{};
  };

  CsvLayout layout;
  std::vector<Frame> frames;
  /// Whether the last was cut short.
  bool ends_in_stub = false;

  std::size_t whole_frames() const { return frames.size() - (ends_in_stub ? 1 : 0); }
};

/// If the rows are sorted by particle, `lines` is left to replay them by frame.
CsvFrames find_csv_frames(LineReader& lines, ReadContext& context);

}  // namespace activedisks
