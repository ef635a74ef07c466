#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "analysis/motion/measurement.hpp"

namespace activedisks {

/// Two lags, the later at least twice the earlier.
struct SlopeWindow {
  std::uint64_t early;
  std::uint64_t late;

  /// [MSD(late) − MSD(early)] / 4 (late − early). Unlike MSD / 4t, it is blind to the constant that
  /// ballistic or caged motion leaves in the MSD.
  double diffusion(const LagMeans& means, std::size_t msd = LagAverages::square) const;
};

/// Where to measure the diffusion constant, or why it cannot be done.
struct DiffusiveRegime {
  std::optional<SlopeWindow> window;
  std::string obstacle;

  Derived diffusion() const;
};

/// τ is zero where it is unknown.
DiffusiveRegime find_diffusive_regime(const LagAverages& averages, double persistence_time);

}  // namespace activedisks
