#include <algorithm>

#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {
namespace {

double pair_density(const System& system) { return system.count() * system.number_density(); }

/// The share of a circle of radius r, round a random point of the box, that does not cross an open
/// edge.
double share_in_view(const Snapshot& snapshot, double r) {
  const double x = snapshot.periodic.x ? 0 : r / snapshot.sides().x;
  const double y = snapshot.periodic.y ? 0 : r / snapshot.sides().y;
  return std::max(1 - (2 * (x + y) - x * y) / std::numbers::pi, 0.1);
}

/// g(r) = 2 ⟨pairs in a ring⟩ / (N ρ × the ring's area), with ρ = N / area. It counts
/// pairs of any species alike.
class PairCorrelation final : public Measurement {
 public:
  explicit PairCorrelation(double range) : range_(range) {}

  void add(const Frame& frame) override {
    const auto bins = static_cast<std::size_t>(std::min(range_, frame.first.box.shorter() / 2) *
                                               bins_per_diameter);
    const double cutoff = static_cast<double>(bins) / bins_per_diameter;
    // One spare bin takes a distance that rounds up to the cutoff.
    std::vector<std::vector<double>> bands(frame.disks.bands(), std::vector<double>(bins + 1));
    run_tasks(bands.size(), frame.disks.size(), [&](std::size_t band) {
      double* const counts = bands[band].data();
      frame.disks.for_each_pair(band, cutoff, [=](std::size_t, std::size_t, double squared, Image) {
        ++counts[static_cast<int>(std::sqrt(squared) * bins_per_diameter)];
      });
    });
    std::vector<double> counts(bins);
    for (const std::vector<double>& band : bands) {
      for (std::size_t bin = 0; bin < bins; ++bin) counts[bin] += band[bin];
    }
    // As the first frame would have had them, if its box repeated.
    const double weight = pair_density(frame.first) / pair_density(frame.system);
    for (std::size_t bin = 0; bin < bins; ++bin) {
      counts[bin] *= weight / share_in_view(frame.snapshot,
                                            (static_cast<double>(bin) + 0.5) / bins_per_diameter);
    }
    pairs_.add(counts);
  }

  void write_to(Report& report, const System& system) const override {
    Table& table = report.tables["pair_correlation"] = {{"r", "g", "error"}};
    for (std::size_t bin = 0, bins = pairs_.bins(); bin < bins; ++bin) {
      const double r = (static_cast<double>(bin) + 0.5) / bins_per_diameter;
      const double ring_area = 2 * std::numbers::pi * r / bins_per_diameter;
      const double ideal = pair_density(system) * ring_area / 2;
      const auto [pairs, error] = pairs_.estimate(bin);
      table.rows.push_back({r, pairs / ideal, error / ideal});
    }
  }

  void transfer(Archive& archive) override { archive(pairs_); }

 private:
  /// A whole number, so that the jump at contact falls between two bins.
  static constexpr double bins_per_diameter = 50;

  double range_;
  CurveSeries pairs_;
};

}  // namespace

std::unique_ptr<Measurement> measure_pair_correlation(double range) {
  return std::make_unique<PairCorrelation>(range);
}

}  // namespace activedisks::structure
