#include "analysis/caveats.hpp"

#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "analysis/structure/log_bins.hpp"
#include "analysis/structure/size_fits.hpp"

namespace activedisks {
namespace {

std::string caveat_kind(const std::vector<double>& samples) {
  Report report{.results = {{"x", Estimate{1, 0.1}}}};
  weigh_samples(report, "x", samples);
  withhold_errors(report);
  EXPECT_EQ(std::isnan(report.results["x"].value().error), report.caveats.contains("x"));
  return report.caveats.contains("x") ? to_string(report.caveats["x"].kind) : "";
}

TEST(Caveats, AnErrorNeedsEnoughSamplesThatDiffer) {
  EXPECT_EQ(caveat_kind({1, 3, 2, 5}), "few_samples");
  EXPECT_EQ(caveat_kind({1, 3, 2, 5, 2}), "");
  std::vector<double> samples(100, 0.3);
  EXPECT_EQ(caveat_kind(samples), "constant");
  for (const int rare : {3, 30, 55, 81}) samples[rare] = 1;
  EXPECT_EQ(caveat_kind(samples), "few_samples");
  samples[15] = 1;
  EXPECT_EQ(caveat_kind(samples), "");
}

TEST(Caveats, SlowSamplesLoseTheirErrorAndFastOnesKeepIt) {
  const auto share_withheld = [](double memory) {
    std::mt19937_64 random(1);
    std::normal_distribution<double> normal;
    int withheld = 0;
    for (int run = 0; run < 200; ++run) {
      std::vector<double> samples{0};
      while (samples.size() < 200) samples.push_back(memory * samples.back() + normal(random));
      withheld += caveat_kind(samples) == "correlated" ? 1 : 0;
    }
    return withheld / 200.0;
  };
  // They hold 200 (1 − memory) / (1 + memory) independent values: 200, 67 and 2.
  EXPECT_EQ(share_withheld(0), 0);
  EXPECT_LT(share_withheld(0.5), 0.05);
  EXPECT_GT(share_withheld(0.98), 0.95);
}

TEST(Caveats, ALawIsAPoorFitOnlyWhereItDoesNotHold) {
  const auto law_of = [](double cutoff) {
    std::vector<double> totals(structure::LogBin::of(200).index);
    for (std::uint32_t n = 1; structure::LogBin::of(n).index < totals.size(); ++n)
      totals[structure::LogBin::of(n).index] += 1e8 * std::pow(n, -1.7) * std::exp(-(n / cutoff));
    return structure::fit_size_law(totals, {0, totals.size()});
  };
  EXPECT_LT(law_of(INFINITY).slope_misfit, 0.1);
  EXPECT_LT(law_of(30).misfit, 0.1);
  EXPECT_GT(law_of(30).slope_misfit, 100);
}

}  // namespace
}  // namespace activedisks
