#include <algorithm>
#include <bit>
#include <cmath>

#include "analysis/motion/measurement.hpp"

namespace activedisks {
namespace {

/// Of |Δx|: one from zero, then eight an octave from 2⁻¹² to 2²⁰, then one for all the rest.
constexpr std::size_t displacement_bins = 1 + 8 * 32 + 1;

// A double's exponent and the first three bits of its mantissa number eight bins an octave.
constexpr int bits_within_bin = 52 - 3;
constexpr std::int64_t bin_offset = (std::bit_cast<std::int64_t>(0x1p-12) >> bits_within_bin) - 1;

std::size_t displacement_bin(double x) {
  const auto bin = (std::bit_cast<std::int64_t>(std::abs(x)) >> bits_within_bin) - bin_offset;
  return std::clamp<std::int64_t>(bin, 0, displacement_bins - 1);
}

double lower_edge_of(std::size_t bin) {
  if (bin == 0) return 0;
  return std::bit_cast<double>((static_cast<std::int64_t>(bin) + bin_offset) << bits_within_bin);
}

/// G_s(x) = ⟨δ(x − |Δx|)⟩ over both axes, and α₂ = ⟨|Δr|⁴⟩ / 2⟨|Δr|²⟩² − 1.
class VanHove final : public MotionMeasurement {
 public:
  void add(const FramePair& pair) override {
    averages_.add(pair, [&](Range disks, std::span<double> row) {
      // The drift cannot be taken out of a sum of fourth powers afterwards.
      row[LagAverages::fourth_power] = 0;
      for (std::size_t i = disks.begin; i < disks.end; ++i) {
        const Vec2 moved = pair.moved(i);
        row[LagAverages::fourth_power] += DisplacementSums::of(moved).fourth_powers;
        row[LagAverages::own + displacement_bin(moved.x)] += 0.5;
        row[LagAverages::own + displacement_bin(moved.y)] += 0.5;
      }
    });
  }

  void write_to(Report& report) const override {
    Table& parameters = report.tables["non_gaussian"] = {{"lag", "alpha_2", "error"}, {}};
    Table& distributions =
        report.tables["van_hove"] = {{"lag", "x_low", "x_high", "x", "g_s", "error"}, {}};
    for (const std::uint64_t lag : averages_.lags()) {
      const Estimate alpha = averages_.estimate([&](const LagMeans& means) {
        const double msd = means(lag, LagAverages::square);
        return means(lag, LagAverages::fourth_power) / (2 * msd * msd) - 1;
      });
      parameters.rows.push_back({static_cast<double>(lag), alpha.value, alpha.error});
      add_distribution(distributions, lag);
    }
  }

  void transfer(Archive& archive) override {
    averages_.transfer(archive, LagAverages::Shared::last);
  }

 private:
  void add_distribution(Table& table, std::uint64_t lag) const {
    const auto share = [&](std::size_t bin) { return averages_.mean(lag, LagAverages::own + bin); };
    // The last bin has no upper edge, and so no density.
    std::size_t end = displacement_bins - 1;
    while (end > 0 && share(end - 1) == 0) --end;
    const double typical = std::sqrt(averages_.mean(lag, LagAverages::square) / 2);

    for (std::size_t first = 0, last = 0; first < end; first = last) {
      // Logarithmic bins are nearly empty close to zero, so there they are joined until they hold
      // 1%.
      double held = share(last++);
      while (last < end && held < 0.01 && lower_edge_of(last) < typical) {
        held += share(last++);
      }
      const double low = lower_edge_of(first);
      const double high = lower_edge_of(last);
      const Estimate density = averages_.estimate([&](const LagMeans& means) {
        double sum = 0;
        for (std::size_t bin = first; bin < last; ++bin) sum += means(lag, LagAverages::own + bin);
        return sum / (high - low);
      });
      table.rows.push_back(
          {static_cast<double>(lag), low, high, (low + high) / 2, density.value, density.error});
    }
  }

  LagAverages averages_{displacement_bins};
};

}  // namespace

Description describe_vanhove() {
  return {
      .name = "vanhove",
      .summary = "distribution of displacements",
      .need = Need::displacements,
      .cost = 20,
      .curves = {{"non_gaussian",
                  "Non-Gaussian parameter",
                  lag_axis(),
                  {"alpha_2", R"($\alpha_2$)"},
                  "error",
                  "It is zero for Gaussian displacements, and large when only some disks move."},
                 {.table = "van_hove",
                  .title = "Distribution of displacements",
                  .x = {"x", "$x$", "σ"},
                  .y = {"g_s", "$G_s(x, t)$", "", true},
                  .family = "lag",
                  .pooling = {Pooling::Rows::own_bins, {"lag", "x_low", "x_high", "x"}}}},
      .brings = "msd",
      .of_motion = make<VanHove>};
}

}  // namespace activedisks
