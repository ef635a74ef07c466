#include "analysis/structure/wall_fits.hpp"

#include <numeric>

#include "analysis/statistics.hpp"

namespace activedisks::structure {
namespace {

/// Above this packing fraction, crowding would lengthen λ by a per cent or more.
constexpr double dilute_packing = 0.01;
/// The disks, in all the frames together, that the highest part of a fit must hold.
constexpr double fewest_in_tail = 100;

/// The ladder's estimates are ever less biased, and ever noisier. This reports the first that
/// agrees with the one before it, and so is less biased than its own error could show. It returns
/// that one's place.
std::size_t report_first_settled(Report& report, const std::string& key, const CurveSeries& curve,
                                 const std::vector<CurveSeries::Statistic>& ladder,
                                 const char* misfit) {
  const std::vector<double> mean = curve.mean();
  for (std::size_t k = 1; k < ladder.size(); ++k) {
    const auto [change, error] = curve.jackknife(
        [&](std::span<const double> some) { return ladder[k](some) - ladder[k - 1](some); });
    if (std::abs(change) > 2 * error && std::abs(change) > 0.002 * ladder[k](mean)) continue;
    report_statistic(report, key, curve, ladder[k], misfit);
    return k;
  }
  report_statistic(report, key, curve, ladder.back(), misfit);
  report.caveats[key] = {Caveat::Kind::poor_fit, misfit};
  return ladder.size() - 1;
}

/// The disks between two heights, which are in widths of the bins.
double count_between(std::span<const double> counts, DistanceBins bins, std::size_t from,
                     std::size_t to) {
  const auto at = [&](std::size_t steps) {
    return counts.data() + std::min(bins.bin_at(steps), counts.size());
  };
  return from < to ? std::accumulate(at(from), at(to), 0.0) : 0;
}

}  // namespace

ContactLadder::ContactLadder(const Subject& subject) {
  // A kick changes a step by δ0 / √τ, which is the finest scale of the layer of active disks.
  // That of passive ones is smooth as far as their second layer.
  const double tau = subject.persistence_time.value_or(0);
  widest_ = tau > 0 ? std::min(1.0, 2 * subject.max_step / std::sqrt(std::max(tau, 1.0))) : 1;
}

void ContactLadder::add(double gap, double length) {
  ContactFit fit{widest_, 1};
  for (std::size_t k = 0; k < rungs && gap <= fit.window; ++k, fit.window /= 2)
    densities_[k] += fit.weight(gap) / (fit.window * length);
}

void report_contact(Report& report, const std::string& key, const CurveSeries& ladders) {
  if (ladders.count() == 0) return report_missing(report, key, "no frame was measured");
  std::vector<CurveSeries::Statistic> ladder;
  ladder.reserve(ContactLadder::rungs);
  for (std::size_t k = 0; k < ContactLadder::rungs; ++k)
    ladder.emplace_back([k](std::span<const double> densities) { return densities[k]; });
  report_first_settled(report, key, ladders, ladder, "the density varies too steeply at the wall");
}

Tail find_tail(const CurveSeries& counts, DistanceBins bins, double floor, double height,
               double largest_diameter, bool interacting) {
  const std::vector<double> mean = counts.mean();
  // A slice is two diameters thick, so that it cannot fall between the layers of a crystal.
  const auto half = static_cast<std::size_t>(std::ceil(largest_diameter / bins.width));
  const double most = dilute_packing * floor * 2 * static_cast<double>(half) * bins.width /
                      (disk_area * largest_diameter * largest_diameter);
  Tail tail{half, static_cast<std::size_t>(std::max(0.0, height - largest_diameter) / bins.width)};
  while (interacting && tail.from < tail.ceiling &&
         count_between(mean, bins, tail.from - half, tail.from + half) > most) {
    ++tail.from;
  }
  return tail;
}

void report_sedimentation(Report& report, const std::string& key, const CurveSeries& counts,
                          DistanceBins bins, Tail tail) {
  const std::vector<double> mean = counts.mean();
  // Active disks gather under the ceiling too, so the top quarter is left out.
  const std::size_t span = 3 * (std::max(tail.ceiling, tail.from) - tail.from) / 4;
  const std::size_t top = tail.from + span;
  const auto above = [&](std::size_t from) { return count_between(mean, bins, from, top); };
  std::size_t shift = 1;
  while (4 * (shift + 1) <= span && 2 * above(tail.from + shift) > above(tail.from)) ++shift;

  // To lift a slice of an exponential by h divides its count by exp(h / λ), whatever its ends.
  std::vector<CurveSeries::Statistic> ladder;
  const auto frames = static_cast<double>(counts.count());
  for (std::size_t from = tail.from; frames * above(from + shift) >= fewest_in_tail;
       from += shift) {
    ladder.emplace_back([=](std::span<const double> some) {
      const double ratio = count_between(some, bins, from, top - shift) /
                           count_between(some, bins, from + shift, top);
      return ratio > 1 ? static_cast<double>(shift) * bins.width / std::log(ratio) : not_a_number;
    });
  }
  if (ladder.size() < 2) {
    return report_missing(
        report, key,
        span < 4 ? "the gas is nowhere dilute; make the box taller, or the force stronger"
                 : "too few disks were seen in the dilute tail; run for longer");
  }
  const std::size_t rung =
      report_first_settled(report, key, counts, ladder, "the tail does not fall exponentially");
  // The counts are noisy from frame to frame, which can hide that the whole tail moves slowly.
  const auto tail_height = [&](std::span<const double> some) {
    double moment = 0;
    for (std::size_t height = tail.from; height < top; ++height)
      moment += static_cast<double>(height) * count_between(some, bins, height, height + 1);
    return moment / count_between(some, bins, tail.from, top);
  };
  if (report.results[key] && !report.caveats.contains(key))
    weigh_samples(report, key, counts.left_out(tail_height));
  report.details[key + "_from"] = static_cast<double>(tail.from + rung * shift) * bins.width;
}

}  // namespace activedisks::structure
