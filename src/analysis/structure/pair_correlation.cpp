#include <algorithm>
#include <array>
#include <cmath>
#include <mutex>

#include "analysis/structure/measurement.hpp"
#include "analysis/structure/vectors.hpp"

namespace activedisks::structure {
namespace {

/// A whole number, so that the jump at contact falls between two bins.
constexpr double bins_per_diameter = 50;

/// Counts the pairs of a disk of `own` and a disk of `others`, shifted. If the two are the same and
/// unshifted, each pair counts once. Some pairs beyond `reach` in x are counted too, and a distance
/// of `spare` bins or more goes in that bin.
ACTIVEDISKS_WIDE void count_pairs(const Strips& strips, Range own, Range others, Vec2 shift,
                                  double reach, double spare, std::uint64_t* counts) {
  const double* const x = strips.x.get();
  const double* const y = strips.y.get();
  const FourDoubles most = FourDoubles{} + spare;
  const bool same = own.begin == others.begin && shift == Vec2{};
  // The bins wait in a list. Counted at once, each would hold up the loads behind its square root.
  std::array<std::uint32_t, 256> waiting;
  std::size_t listed = 0;
  const auto count_waiting = [&] {
#pragma GCC unroll 8
    for (std::size_t k = 0; k < listed; ++k) ++counts[waiting[k]];
    listed = 0;
  };
  const auto count = [&](FourDoubles dx, FourDoubles dy) {
    const FourDoubles squared = dx * dx + dy * dy;
    const FourDoubles distance{std::sqrt(squared[0]), std::sqrt(squared[1]), std::sqrt(squared[2]),
                               std::sqrt(squared[3])};
    const auto bins = __builtin_convertvector(lesser(distance * bins_per_diameter, most), FourInts);
    std::memcpy(&waiting[listed], &bins, sizeof bins);
    if ((listed += 4) == waiting.size()) count_waiting();
  };
  // From the `k`-th lane on, a vector of disks that are moved far away.
  const auto without = [](FourDoubles xs, std::size_t k) {
    return FourDoubles{0, 1, 2, 3} < static_cast<double>(k) ? xs : xs + 1e100;
  };
  for (std::size_t first = own.begin; first < own.end; first += 4) {
    const std::size_t end = std::min(first + 4, own.end);
    const FourDoubles xs = without(four_from(x + first), end - first) - shift.x;
    const FourDoubles ys = four_from(y + first) - shift.y;
    if (same) {
      for (std::size_t j = first + 1; j < end; ++j) count(x[j] - without(xs, j - first), y[j] - ys);
      others.begin = end;
    }
    const double left = x[first] - shift.x - reach;
    const double right = x[end - 1] - shift.x + reach;
    while (others.begin < others.end && x[others.begin] <= left) ++others.begin;
    for (std::size_t j = others.begin; j < others.end && x[j] < right; ++j) {
      count(x[j] - xs, y[j] - ys);
    }
  }
  count_waiting();
}

/// Every pair within the cutoff whose lower disk is in this strip. Every adjacent image counts.
void count_from_strip(const Strips& strips, std::size_t strip, double cutoff,
                      std::span<std::uint64_t> counts) {
  const Strips::Strip& own = strips.all[strip];
  const double* const x = strips.x.get();
  const auto first_from = [&](double edge) -> std::size_t {
    return std::lower_bound(x + own.disks.begin, x + own.disks.end, edge) - x;
  };
  const Range left_edge{own.disks.begin, first_from(cutoff + 1)};
  const Range right_edge{first_from(strips.box.x - cutoff - 1), own.disks.end};
  const auto spare = static_cast<double>(counts.size() - 1);
  for (std::size_t s = strip; s < 2 * strips.all.size(); ++s) {
    const Strips::Strip& other = strips.all[s % strips.all.size()];
    const double up = s < strips.all.size() ? 0 : strips.box.y;
    const double gap = std::max(other.low + up - own.high, 0.0);
    if (gap >= cutoff) break;
    const double reach = std::sqrt(cutoff * cutoff - gap * gap) + 1e-3;
    count_pairs(strips, own.disks, other.disks, {0, up}, reach, spare, counts.data());
    count_pairs(strips, right_edge, other.disks, {strips.box.x, up}, reach, spare, counts.data());
    if (s != strip)
      count_pairs(strips, left_edge, other.disks, {-strips.box.x, up}, reach, spare, counts.data());
  }
}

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
          .of_frames = make<structure::PairCorrelation>};
}

}  // namespace activedisks
