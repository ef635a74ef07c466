#pragma once

#include <complex>
#include <vector>

#include "analysis/structure/strips.hpp"

namespace activedisks::structure {

/// ψ₆ of each disk of a strip.
std::vector<std::complex<double>> hexatic_in_strip(const Strips& strips, std::size_t strip);

}  // namespace activedisks::structure
