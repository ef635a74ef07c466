#include <algorithm>
#include <numeric>

#include "analysis/statistics.hpp"
#include "analysis/structure/log_bins.hpp"
#include "analysis/structure/measurement.hpp"
#include "analysis/structure/size_fits.hpp"
#include "analysis/structure/sparse_series.hpp"

namespace activedisks::structure {
namespace {

/// With c(n) clusters of n disks in a frame, and k in all: P(n) = ⟨c(n) / k⟩ by count, and
/// ⟨n c(n) / N⟩ by mass. Their means are ⟨N / k⟩ and ⟨Σ n² c(n) / N⟩.
class ClusterSizes final : public SummedMeasurement {
 public:
  void add(const Frame& frame) override {
    add_sums({.census = census_of(frame.shared.clusters())}, frame.system);
  }

  void add_sums(const FrameSums& sums, const System& system) override {
    const ClusterCensus& census = sums.census.value();
    const double disks = system.count();
    double clusters = 0;
    for (const ClusterCensus::Entry& entry : census.entries) clusters += entry.count;
    const std::uint32_t largest = census.entries.back().size;

    std::vector<double> counts(LogBin::of(largest).index + 1);
    std::vector<double> probabilities(counts.size());
    std::vector<double> masses(counts.size());
    for (const auto [size, occurrences] : census.entries) {
      const double count = occurrences;
      const double mass = size * count / disks;
      const std::size_t bin = LogBin::of(size).index;
      by_size_.add(size, {count, count / clusters});
      counts[bin] += count;
      probabilities[bin] += count / clusters;
      masses[bin] += mass;
    }
    by_size_.end_frame();
    counts_.add(counts);
    probabilities_.add(probabilities);
    masses_.add(masses);
    mean_size_.add(census.mean_size());
    weighted_size_.add(census.weighted_size());
    largest_fraction_.add(largest / disks);
    wrapping_.add(census.wraps ? 1 : 0);
  }

  void write_means_to(Report& report, const System& /*system*/) const override {
    report_mean(report, "mean_cluster_size", mean_size_);
    report_mean(report, "weighted_cluster_size", weighted_size_);
    report_mean(report, "largest_cluster_fraction", largest_fraction_);
    report_mean(report, "wrapping_probability", wrapping_);
  }

  void write_to(Report& report, const System& system) const override {
    write_means_to(report, system);
    report.tables["cluster_sizes"] = raw_table();
    report.tables["cluster_sizes_log"] = binned_table();

    const auto past_valley = find_second_peak(counts_.mean(), masses_.mean(), system.count());
    write_second_peak(report, past_valley);
    // The law describes neither the second peak nor clusters that feel the size of the system.
    const auto quarter = static_cast<std::uint32_t>(std::clamp(system.count() / 4, 1.0, 0x1p30));
    write_fit(report, std::min(LogBin::of(quarter).index, past_valley.value_or(log_bin_count)));
  }

  std::string drift() const override {
    if (!mean_size_.drifts() && !weighted_size_.drifts()) return {};
    return "the cluster sizes are still drifting, so the state is not steady: warm up for longer";
  }

  void transfer(Archive& archive) override {
    archive(by_size_, counts_, probabilities_, masses_, mean_size_, weighted_size_,
            largest_fraction_, wrapping_);
    Archive::require(counts_.bins() <= log_bin_count && masses_.bins() == counts_.bins());
  }

 private:
  Table raw_table() const {
    Table table{{"size", "count", "probability", "probability_error", "mass_fraction",
                 "mass_fraction_error"}};
    const CurveSeries& curve = by_size_.curve();
    double disks = 0;
    for (const auto& [size, bin] : by_size_.first_bins())
      disks += size * total_count(curve.estimate(bin).value, curve);
    disks /= static_cast<double>(curve.count());
    for (const auto& [key, bin] : by_size_.first_bins()) {
      const double size = key;
      const Estimate count = curve.estimate(bin);
      const Estimate probability = curve.estimate(bin + 1);
      const double mass = size / disks;
      table.rows.push_back({size, total_count(count.value, curve), probability.value,
                            probability.error, mass * count.value, mass * count.error});
    }
    return table;
  }

  Table binned_table() const {
    Table table{{"size", "min_size", "max_size", "count", "probability", "probability_error",
                 "mass_fraction", "mass_fraction_error"}};
    const std::vector<double> counts = counts_.mean();
    for (std::size_t i = 0; i < counts.size(); ++i) {
      const LogBin bin{i};
      const Estimate probability = probabilities_.estimate(i);
      const Estimate mass = masses_.estimate(i);
      table.rows.push_back({bin.centre(), bin.first(), bin.last(), total_count(counts[i], counts_),
                            probability.value / bin.width(), probability.error / bin.width(),
                            mass.value / bin.width(), mass.error / bin.width()});
    }
    return table;
  }

  void write_second_peak(Report& report, std::optional<std::size_t> past_valley) const {
    if (counts_.count() == 0) return report_missing(report, "second_peak", "no frame was measured");
    report.results["second_peak"] = Estimate{past_valley ? 1.0 : 0.0, not_a_number};
    report.caveats["second_peak"] = {Caveat::Kind::constant, "it is 1 for yes or 0 for no"};
    if (!past_valley) return;
    report_statistic(report, "second_peak_fraction", masses_, [&](std::span<const double> masses) {
      const auto peak = masses.subspan(*past_valley);
      return std::accumulate(peak.begin(), peak.end(), 0.0);
    });
    report.details["second_peak_min_size"] = LogBin{*past_valley}.first();
  }

  void write_fit(Report& report, std::size_t end) const {
    std::vector<double> seen = counts_.mean();
    for (double& total : seen) total = total_count(total, counts_);
    const Range bins = fit_range(seen, 0, end);
    const auto report_fitted = [&](const char* key, double SizeLaw::*parameter) {
      const auto fitted = [&](std::span<const double> means) {
        // Rounding these to whole clusters would add its own noise to that of the rarest sizes.
        std::vector<double> totals(means.begin(), means.end());
        for (double& total : totals) total *= static_cast<double>(counts_.count());
        return fit_size_law(totals, bins).*parameter;
      };
      report_statistic(report, key, counts_, fitted, "too few clusters of different sizes to fit");
    };
    report_fit_range(report, "cluster_fit", bins);
    report_fitted("cluster_size_exponent", &SizeLaw::exponent);
    report_fitted("cluster_size_slope", &SizeLaw::slope);
    // The rate is what the fit is linear in, so its error is the one to carry over.
    report_fitted("cluster_size_cutoff", &SizeLaw::decay_rate);
    if (std::optional<Estimate>& cutoff = report.results["cluster_size_cutoff"]) {
      const auto [rate, error] = *cutoff;
      cutoff = {1 / rate, error / (rate * rate)};
      if (rate <= 0 || rate < error)
        report_missing(report, "cluster_size_cutoff", "P(n) shows no cutoff in the fitted range");
    }

    const SizeLaw whole = fit_size_law(seen, bins);
    report_misfit(report, "cluster_size_slope", whole.slope_misfit, "a pure power law");
    for (const char* key : {"cluster_size_exponent", "cluster_size_cutoff"})
      report_misfit(report, key, whole.misfit, "a power law with a cutoff");

    // A longer run reaches and trusts rarer sizes, which moves a law that does not hold exactly.
    std::vector<double> halved = seen;
    for (double& total : halved) total /= 2;
    const SizeLaw half = fit_size_law(halved, fit_range(halved, 0, end));
    if (std::isfinite(whole.slope - half.slope)) {
      report.details["cluster_size_exponent_per_doubling"] = whole.exponent - half.exponent;
      report.details["cluster_size_slope_per_doubling"] = whole.slope - half.slope;
    }
  }

  /// The count and the probability.
  SparseSeries by_size_{2};
  /// By log bin.
  CurveSeries counts_;
  CurveSeries probabilities_;
  CurveSeries masses_;
  Series mean_size_;
  Series weighted_size_;
  Series largest_fraction_;
  Series wrapping_;
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_clusters() {
  using enum Quantity::Trait;
  return {
      .name = "clusters",
      .summary = "their sizes",
      .need = Need::census,
      .cost = 5,
      .results = {{"mean_cluster_size", "Mean cluster size", R"($\langle n \rangle$, by count)", "",
                   headline | logarithmic | always_listed | awaited},
                  {"weighted_cluster_size", "Mass-weighted cluster size", R"($\Sigma n^2 / N$)", "",
                   headline | logarithmic | always_listed},
                  {"largest_cluster_fraction", "Share of disks in the largest cluster", "$p$", "",
                   fraction | always_listed},
                  {"wrapping_probability", "Wrapping probability", "Share of frames", "",
                   fraction | always_listed | needs_periodic_axis},
                  {"second_peak", "Second peak in P(n)", "1 if present", "", fraction | verdict},
                  {"second_peak_fraction", "Share of disks in the second peak", "Share of disks",
                   "", fraction | verdict},
                  {"cluster_size_exponent", "Exponent of P(n), with a cutoff", R"($\alpha$)", "",
                   fitted},
                  {"cluster_size_cutoff", "Cutoff of P(n)", "$n^*$", "", fitted | logarithmic},
                  {"cluster_size_slope", "Exponent of P(n), as a pure power law", "Exponent", "",
                   fitted}},
      .curves = {{.table = "cluster_sizes_log",
                  .title = "Cluster size distribution",
                  .x = size_axis(),
                  .y = {"probability", "$P(n)$", "", true},
                  .error_column = "probability_error",
                  .pooling = {Pooling::Rows::histogram, {"size", "min_size", "max_size"}}},
                 {.table = "cluster_sizes",
                  .title = "Cluster size distribution, by mass",
                  .x = size_axis(),
                  .y = {"mass_fraction", "Share of the disks", "", true},
                  .error_column = "mass_fraction_error",
                  .pooling = {Pooling::Rows::histogram}}},
      .of_frames = make<structure::ClusterSizes>};
}

}  // namespace activedisks
