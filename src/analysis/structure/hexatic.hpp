#pragma once

#include <complex>

#include "analysis/structure/nearest.hpp"

namespace activedisks::structure {

/// ψ₆ of the disk at a place: the mean of exp(6iθ) over its bonds. One of length zero adds nothing.
std::complex<double> hexatic_of(const Strips& strips, std::size_t place, const Nearest& nearest);

}  // namespace activedisks::structure
