#include <algorithm>
#include <array>
#include <map>

#include "analysis/motion/ladder.hpp"
#include "analysis/motion/measurement.hpp"
#include "analysis/structure/pair_products.hpp"

namespace activedisks {
namespace {

/// ⟨Δr(i)·Δr(j)⟩ / ⟨Δr²⟩ over the pairs that are r apart at the origin. It costs as much as a
/// measurement of the structure, so it takes one lag in each decade, and origins no closer than
/// those samples. Nor are they closer than the lag, or a few that overlap would pass for many.
class DisplacementCorrelation final : public MotionMeasurement {
 public:
  explicit DisplacementCorrelation(const Selection& selection)
      : origin_spacing_(selection.subject.sample_every) {}

  void add(const FramePair& pair) override {
    if (pair.from.size() < 2) return;
    Lag& taken = by_decade_.try_emplace(decade_of(pair.lag), pair.lag).first->second;
    if (pair.lag != taken.lag || pair.origin < taken.next_origin) return;
    taken.next_origin = pair.origin + std::max(origin_spacing_, pair.lag);

    Snapshot origin = pair.surroundings->empty_box;
    origin.positions.assign(pair.from.begin(), pair.from.end());
    std::array<structure::DiskValues, 1> displacements;
    double squares = 0;
    for (std::size_t i = 0; i < pair.from.size(); ++i) {
      displacements[0].emplace_back(pair.moved(i).x, pair.moved(i).y);
      squares += dot(pair.moved(i), pair.moved(i));
    }
    structure::PairProducts sums =
        sum_pair_products(origin, structure::SortedDisks(origin, 1), displacements);
    for (double& pairs : sums.pairs) pairs *= squares / static_cast<double>(pair.from.size());
    taken.correlation.add(sums, 0);
  }

  void write_to(Report& report) const override {
    Table& table =
        report.tables["displacement_correlation"] = {{"lag", "r", "correlation", "error"}};
    for (const auto& [decade, taken] : by_decade_) {
      for (const std::vector<double>& row : taken.correlation.rows())
        table.rows.push_back({static_cast<double>(taken.lag), row[0], row[1], row[2]});
      double& exact = report.details.try_emplace("displacement_correlation_exact_r", not_a_number)
                          .first->second;
      exact = std::fmin(exact, taken.correlation.exact_reach());
    }
  }

  void transfer(Archive& archive) override { archive(by_decade_); }

 private:
  struct Lag {
    explicit Lag(std::uint64_t first = 0) : lag(first) {}
    void transfer(Archive& archive) { archive(lag, next_origin, correlation); }

    std::uint64_t lag;
    std::uint64_t next_origin = 0;
    structure::MeanProducts correlation;
  };

  std::uint64_t origin_spacing_;
  std::map<std::uint64_t, Lag> by_decade_;
};

}  // namespace

Description describe_flow() {
  return {
      .name = "flow",
      .summary = "correlation of displacements in space",
      .need = Need::displacements,
      .cost = 100,
      .curves =
          {{.table = "displacement_correlation",
            .title = "Correlation of displacements",
            .x = {"r", "$r$", "σ", true},
            .y = {"correlation",
                  R"($\langle \Delta r_i \cdot \Delta r_j \rangle / \langle \Delta r^2 \rangle$)"},
            .caption = "It is 1 for disks that move as one, and 0 for independent disks.",
            .family = "lag"}},
      .brings = "msd",
      .of_motion = make<DisplacementCorrelation>};
}

}  // namespace activedisks
