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
    /// Such lines since the frame before.
    std::uint64_t count_lines = 0;
    /// Whether it was cut short.
    bool is_stub = false;
  };

  CsvLayout layout;
  std::vector<Frame> frames;
};

/// If the rows are sorted by particle, `lines` is left to replay them by frame.
CsvFrames find_csv_frames(LineReader& lines, ReadContext& context);

/// Looks for a column of unknown name that behaves like the frame or the id that a table lacks, and
/// warns of it. One that shuffles the same numbers in every frame becomes the id.
void review_ignored_columns(LineReader& lines, CsvFrames& table, ReadContext& context);

}  // namespace activedisks
