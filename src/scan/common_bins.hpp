#pragma once

#include <span>

#include "activedisks/report.hpp"

namespace activedisks {

/// Joins the bins of each table until they have only edges that all the tables share. No density
/// is interpolated, so the area under each curve is kept.
///
/// The columns begin with the family, a bin's lower edge, upper edge and middle, the density and
/// its error. The bins of a curve are in order, and beyond the last its density is zero.
void share_bins(std::span<Table> tables);

}  // namespace activedisks
