#pragma once

#include "io/text/csv_frames.hpp"

namespace activedisks {

/// Looks for a column of unknown name that behaves like the frame or the id that a table lacks, and
/// warns of it. One that shuffles the same numbers in every frame becomes the id.
void review_ignored_columns(LineReader& lines, CsvFrames& table, ReadContext& context);

}  // namespace activedisks
