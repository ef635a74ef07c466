#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "analysis/motion/measurement.hpp"

namespace activedisks {

/// How far the disks have spread by a lag: the MSD, or something else that grows like 4Dt.
using Spread = std::function<double(const LagMeans&, std::uint64_t lag)>;

/// Two lags, the later at least twice the earlier.
struct SlopeWindow {
  std::uint64_t early;
  std::uint64_t late;

  /// [MSD(late) − MSD(early)] / 4 (late − early). Unlike MSD / 4t, it is blind to the constant that
  /// ballistic or caged motion leaves in the MSD.
  double diffusion(const LagMeans& means, const Spread& spread) const;
};

/// Where to measure the diffusion constant, or why it cannot be done.
struct DiffusiveRegime {
  std::optional<SlopeWindow> window;
  std::string obstacle;
  Spread spread{};

  Derived diffusion() const;
};

/// Why no MSD can give D among these forces and walls, or null if one can.
const char* obstacle_to_diffusion(const Environment& around);

/// How far the disks must go before their motion can be diffusive, in diameters.
double distance_to_diffusion(const Subject& subject);

/// τ is zero where it is unknown. The disks must have spread over the `distance`.
DiffusiveRegime find_diffusive_regime(const LagAverages& averages, double persistence_time,
                                      const Spread& spread, double distance = 1);
/// By the MSD of disks that nothing drives.
DiffusiveRegime find_diffusive_regime(const LagAverages& averages, double persistence_time);

}  // namespace activedisks
