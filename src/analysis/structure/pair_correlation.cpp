#include <algorithm>
#include <cmath>
#include <mutex>

#include "analysis/structure/measurement.hpp"
#include "analysis/structure/pair_counts.hpp"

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
  explicit PairCorrelation(const Selection& selection) : range_(selection.options.pair_range) {}

  void add(const Frame& frame) override {
    const auto bins = static_cast<std::size_t>(std::min(range_, frame.first.box.shorter() / 2) *
                                               bins_per_diameter);
    const double cutoff = static_cast<double>(bins) / bins_per_diameter;
    const Strips& strips = frame.shared.strips();
    std::vector<double> counts(bins);
    std::mutex adding;
    run_pieces(strips.all.size(), strips.size, [&](Range some) {
      // Pairs beyond the cutoff have bins too, or they would all wait on one.
      std::vector<std::uint64_t> own(2 * bins + 1);
      for (std::size_t strip = some.begin; strip < some.end; ++strip)
        count_from_strip(strips, strip, cutoff, own);
      const std::scoped_lock lock(adding);
      for (std::size_t bin = 0; bin < bins; ++bin) counts[bin] += static_cast<double>(own[bin]);
    });
    // As the first frame would have had them, if its box repeated.
    const double weight = pair_density(frame.first) / pair_density(frame.system);
    for (std::size_t bin = 0; bin < bins; ++bin) {
      counts[bin] *= weight / share_in_view(frame.shared.snapshot(),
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
  double range_;
  CurveSeries pairs_;
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_gr() {
  return {.name = "gr",
          .summary = "pair correlation",
          .need = Need::positions,
          .cost = 30,
          .curves = {{"pair_correlation",
                      "Pair correlation",
                      {"r", "$r$", "σ"},
                      {"g", "$g(r)$", "", true},
                      "error",
                      "The density at a distance r from a disk, over the mean density."}},
          .obstacle = unless_uniform,
          .of_frames = make<structure::PairCorrelation>};
}

}  // namespace activedisks
