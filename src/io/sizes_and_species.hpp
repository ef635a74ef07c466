#pragma once

#include "io/frame_source.hpp"

namespace activedisks {

/// Makes a diameter the unit of length: the one that the user gives, or else the smaller of two
/// sizes, or the mean of more. The first frame sets `unit`, and later ones keep it.
void convert_to_diameters(StoredFrame& frame, std::optional<double>& unit, ReadContext& context);

/// Two types are species A and B, in their order. So are two sizes, if there are not two types.
/// The first frame sets `known`, so that a later one with only one of its types keeps the species.
void name_species(StoredFrame& frame, std::set<std::uint32_t>& known, ReadContext& context);

/// Makes the orientations the step vectors, unless the velocities already point that way.
void take_orientations(StoredFrame& frame);

}  // namespace activedisks
