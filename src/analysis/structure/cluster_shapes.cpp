#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "analysis/statistics.hpp"
#include "analysis/structure/geometry.hpp"
#include "analysis/structure/log_bins.hpp"
#include "analysis/structure/measurement.hpp"
#include "analysis/structure/size_fits.hpp"
#include "analysis/structure/sparse_series.hpp"

namespace activedisks::structure {
namespace {

/// R_g and ℓ by cluster size, and d_R and d_ℓ in n ∝ R_g^d_R ∝ ℓ^d_ℓ, all without the clusters that
/// wrap. A cluster spans if ℓ exceeds the diagonal of the box. One that wraps is infinite, so it
/// does.
class ClusterShapes final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const Clusters& clusters = frame.shared.clusters();
    const auto& shapes = frame.shared.once("shapes", [&] {
      return shapes_of(clusters, frame.shared.disks(), frame.shared.contact_distance());
    });
    std::vector<std::array<double, fields>> by_size;
    const double diagonal = std::hypot(frame.system.box.x, frame.system.box.y);
    double spanning_disks = 0;
    for (std::uint32_t k = 0; k < shapes.size(); ++k) {
      const std::uint32_t size = clusters.sizes[k];
      const auto [radius, length] = shapes[k];
      const bool wraps = std::ranges::binary_search(clusters.wrapping, k);
      if (wraps || length > diagonal) spanning_disks += size;
      if (wraps) continue;
      if (by_size.size() <= size) by_size.resize(size + 1);
      by_size[size][count_field] += 1;
      by_size[size][radius_field] += radius;
      by_size[size][length_field] += length;
    }
    std::vector<double> binned;
    for (std::uint32_t size = 1; size < by_size.size(); ++size) {
      const std::array<double, fields>& sums = by_size[size];
      if (sums[count_field] == 0) continue;
      const std::initializer_list<double> values{sums[count_field], size * sums[count_field],
                                                 sums[radius_field], sums[length_field]};
      by_size_.add(size, values);
      std::size_t bin = LogBin::of(size).index * fields;
      binned.resize(bin + fields);
      for (const double value : values) binned[bin++] += value;
    }
    by_size_.end_frame();
    binned_.add(binned);
    spanning_.add(spanning_disks > 0 ? 1 : 0);
    spanning_fraction_.add(spanning_disks / frame.system.count());
  }

  void write_to(Report& report, const System& system) const override {
    report_mean(report, "spanning_probability", spanning_);
    report_mean(report, "spanning_fraction", spanning_fraction_);
    if (spanning_.count() < binned_.count()) {
      report.warnings.push_back(
          fmt::format("spanning leaves out the first {} of {} frames, for which an earlier release "
                      "did not count "
                      "wrapping clusters; wrapping_probability has them all",
                      binned_.count() - spanning_.count(), binned_.count()));
    }
    report.tables["cluster_shapes"] = table();

    const std::vector<double> means = binned_.mean();
    std::vector<double> totals;
    for (std::size_t bin = 0; bin < means.size(); bin += fields) {
      totals.push_back(total_count(means[bin + count_field], binned_));
    }
    // Smaller clusters are too few disks across to be fractal. Larger ones are the same few
    // clusters, seen frame after frame.
    const auto too_large = static_cast<std::uint32_t>(std::clamp(system.count() / 20, 1.0, 0x1p30));
    const Range bins = fit_range(totals, LogBin::of(10).index, LogBin::of(too_large).index);
    const std::string too_few = "too few clusters of 10 disks and more, of different sizes, to fit";
    report_fit_range(report, "fractal_fit", bins);
    report_statistic(report, "gyration_dimension", binned_, dimension(radius_field, bins), too_few);
    report_statistic(report, "end_to_end_dimension", binned_, dimension(length_field, bins),
                     too_few);
  }

  void transfer(Archive& archive) override {
    archive(by_size_, binned_, spanning_, spanning_fraction_);
    Archive::require(binned_.bins() % fields == 0 && binned_.bins() <= log_bin_count * fields);
  }

  /// Spanning did not count the clusters that wrap, which are those that the sizes here lack.
  void mend_format_1(const System& system) override {
    const std::vector<double> means = binned_.mean();
    double disks = 0;
    for (std::size_t bin = 0; bin < means.size(); bin += fields) disks += means[bin + size_field];
    const double wrapped = (system.count() - disks) * static_cast<double>(binned_.count());
    if (wrapped > 0.5) spanning_ = spanning_fraction_ = {};
  }

 private:
  /// Each is a sum over the clusters of a frame.
  enum Field : std::size_t { count_field, size_field, radius_field, length_field, fields };

  Table table() const {
    Table table{{"size", "count", "gyration_radius", "end_to_end", "gyration_radius_error",
                 "end_to_end_error"}};
    const CurveSeries& curve = by_size_.curve();
    const std::vector<double> means = curve.mean();
    const auto blocks = curve.blocks();
    // The error of a ratio of means, to first order. One block alone cannot give one.
    const auto per_cluster = [&](std::size_t first, Field field) {
      const double count = means[first + count_field];
      const double ratio = means[first + field] / count;
      std::vector<double> residuals;
      int occupied = 0;
      for (const std::vector<double>& block : blocks) {
        residuals.push_back((block[first + field] - ratio * block[first + count_field]) / count);
        occupied += block[first + count_field] > 0;
      }
      return Estimate{ratio, occupied > 1 ? correlated_error(residuals) : not_a_number};
    };
    for (const auto& [size, first] : by_size_.first_bins()) {
      const Estimate radius = per_cluster(first, radius_field);
      const Estimate length = per_cluster(first, length_field);
      table.rows.push_back({static_cast<double>(size),
                            total_count(means[first + count_field], curve), radius.value,
                            length.value, radius.error, length.error});
    }
    return table;
  }

  CurveSeries::Statistic dimension(Field field, Range bins) const {
    return [this, field, bins](std::span<const double> sums) {
      std::vector<double> sizes;
      std::vector<double> lengths;
      for (std::size_t bin = bins.begin; bin < bins.end; ++bin) {
        const auto own = sums.subspan(bin * fields, fields);
        if (total_count(own[count_field], binned_) < 1) return not_a_number;
        sizes.push_back(own[size_field] / own[count_field]);
        lengths.push_back(own[field] / own[count_field]);
      }
      return fit_fractal_dimension(sizes, lengths);
    };
  }

  SparseSeries by_size_{fields};
  /// By log bin, then by field.
  CurveSeries binned_;
  Series spanning_;
  Series spanning_fraction_;
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_shapes() {
  using enum Quantity::Trait;
  return {.name = "shapes",
          .summary = "of clusters",
          .need = Need::positions,
          .cost = 10,
          .results = {{"spanning_probability", "Spanning probability", R"($\Pi$)", "",
                       fraction | always_listed | needs_periodic_axis},
                      {"spanning_fraction", "Share of disks in spanning clusters", "Share of disks",
                       "", fraction | needs_periodic_axis},
                      {"gyration_dimension", "Fractal dimension, from the gyration radius", "$d_R$",
                       "", fitted},
                      {"end_to_end_dimension", "Fractal dimension, from the end-to-end length",
                       R"($d_\ell$)", "", fitted}},
          .curves = {{.table = "cluster_shapes",
                      .title = "Cluster shapes",
                      .x = size_axis(),
                      .y = {"gyration_radius", "Length", "σ", true},
                      .error_column = "gyration_radius_error",
                      .pooling = {Pooling::Rows::means_over_count}}},
          .brings = "clusters",
          .of_frames = make<structure::ClusterShapes>};
}

}  // namespace activedisks
