#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// Makes the smallest diameter the unit of length. Equal diameters are then dropped.
void convert_to_diameters(StoredFrame& frame, const ReadOptions& options);

/// Two types are species A and B, in their order. So are two sizes, if there are not two types.
void name_species(StoredFrame& frame);

}  // namespace activedisks
