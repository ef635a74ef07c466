#include "analysis/motion/diffusion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <vector>

#include "model/layout.hpp"

namespace activedisks {
namespace {

/// By then a free disk's slope is within 1e-4 of its limit.
constexpr double persistence_times_to_wait = 20;
/// How far the slope may be from MSD / t, and how well that must be known.
constexpr double linearity_tolerance = 0.1;

struct Candidate {
  SlopeWindow window;
  /// The slope over MSD / t: 1 for diffusion, 0 in a cage, and about 1.5 in free flight.
  Estimate linearity;

  bool is_precise() const { return linearity.error <= linearity_tolerance; }
  bool is_curved() const {
    return std::abs(linearity.value - 1) > linearity_tolerance + 2 * linearity.error;
  }
};

/// The windows that start late enough and end with the disks this far from where they began.
std::vector<Candidate> late_windows(const LagAverages& averages, const Spread& spread,
                                    double earliest, double distance) {
  const std::vector<std::uint64_t> lags = averages.lags();
  std::vector<Candidate> candidates;
  for (const std::uint64_t late : lags) {
    const auto past_half = std::ranges::upper_bound(lags, late / 2);
    if (past_half == lags.begin()) continue;
    const SlopeWindow window{*std::prev(past_half), late};
    if (static_cast<double>(window.early) < earliest) continue;
    if (!(spread(averages.means(), late) >= distance * distance)) continue;
    candidates.push_back({window, averages.estimate([&](const LagMeans& means) {
                            return 4 * window.diffusion(means, spread) * static_cast<double>(late) /
                                   spread(means, late);
                          })});
  }
  return candidates;
}

std::string why_no_window(const LagAverages& averages, double earliest, double distance) {
  const std::vector<std::uint64_t> lags = averages.lags();
  if (lags.empty() || lags.back() / 2 < lags.front()) return "there are too few frames";
  const auto start = std::ranges::find_if(
      lags, [&](std::uint64_t lag) { return static_cast<double>(lag) >= earliest; });
  if (start == lags.end() || *start > lags.back() / 2) {
    // A window spans a factor of two, and rounding up to the lags that exist can double that.
    return fmt::format(
        "the motion is not yet diffusive: that takes lags of {:.0f} to {:.0f} ({} to {} "
        "persistence times), and the longest is {}",
        2 * earliest, 4 * earliest, 2 * persistence_times_to_wait, 4 * persistence_times_to_wait,
        lags.back());
  }
  return fmt::format(
      "the motion is not yet diffusive: by lag {} the disks have not moved {}", lags.back(),
      distance > 1 ? fmt::format("the {:.0f} diameters that these obstacles call for", distance)
                   : "a diameter");
}

Spread in_column(std::size_t column) {
  return [column](const LagMeans& means, std::uint64_t lag) { return means(lag, column); };
}

}  // namespace

DiffusiveRegime find_diffusive_regime(const LagAverages& averages, double persistence_time,
                                      const Spread& spread, double distance) {
  const double earliest = persistence_times_to_wait * persistence_time;
  std::vector<Candidate> candidates = late_windows(averages, spread, earliest, distance);
  if (candidates.empty()) return {std::nullopt, why_no_window(averages, earliest, distance)};
  std::erase_if(candidates, [](const Candidate& candidate) { return !candidate.is_precise(); });
  if (candidates.empty()) {
    return {std::nullopt, "there are too few disks and origins to tell if the motion is diffusive"};
  }

  // An MSD can pass through a slope of one on its way to a plateau, so the regime must last.
  const auto onset =
      std::find_if(candidates.rbegin(), candidates.rend(), [](const auto& candidate) {
        return candidate.is_curved();
      }).base();
  if (onset == candidates.end()) {
    const Candidate& last = candidates.back();
    return {std::nullopt,
            fmt::format("the motion is not yet diffusive: from lag {} to {} the MSD grows {} than "
                        "linearly",
                        last.window.early, last.window.late,
                        last.linearity.value > 1 ? "faster" : "more slowly")};
  }

  // Early windows keep a trace of the crossover, and late ones have few origins. Midway, on a
  // logarithmic scale, both the bias and the error vanish as the run grows.
  const double midway =
      std::sqrt(static_cast<double>(onset->window.late) * static_cast<double>(averages.duration()));
  const auto chosen = std::find_if(onset, std::prev(candidates.end()), [&](const auto& candidate) {
    return static_cast<double>(candidate.window.late) >= midway;
  });
  return {chosen->window, {}, spread};
}

double SlopeWindow::diffusion(const LagMeans& means, const Spread& spread) const {
  return (spread(means, late) - spread(means, early)) / (4 * static_cast<double>(late - early));
}

Derived DiffusiveRegime::diffusion() const {
  if (!window) return {{}, obstacle};
  return {[*this](const LagMeans& means) { return window->diffusion(means, spread); }, {}};
}

double distance_to_diffusion(const Subject& subject) {
  return std::max(1.0, 2 * layout_scale(subject.environment, subject.box));
}

const char* obstacle_to_diffusion(const Environment& around) {
  if (around.has_walls()) return "walls bound the motion";
  if (around.trap > 0) return "the trap bounds the motion";
  return around.response != 0 ? "the probing force pulls the disks apart along x; see diffusion_y"
                              : nullptr;
}

DiffusiveRegime find_diffusive_regime(const LagAverages& averages, double persistence_time) {
  DiffusiveRegime regime =
      find_diffusive_regime(averages, persistence_time, in_column(LagAverages::square));
  const std::vector<std::uint64_t> lags = averages.lags();
  if (lags.empty() || !averages.drift_share(regime.window ? regime.window->late : lags.back()))
    return regime;
  // A crystal wanders as a whole, while none of its disks leaves its place.
  const DiffusiveRegime centred =
      find_diffusive_regime(averages, persistence_time, in_column(LagAverages::centred_square));
  if (centred.window) return regime;
  return {std::nullopt, "apart from the drift of the centre of mass, " + centred.obstacle};
}

}  // namespace activedisks
