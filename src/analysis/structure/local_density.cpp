#include <algorithm>

#include "analysis/structure/measurement.hpp"
#include "analysis/structure/sparse_series.hpp"
#include "analysis/structure/tiles.hpp"

namespace activedisks::structure {
namespace {

/// The box is tiled with near-squares of area a, and one that holds n centres has φ = πn / 4a. Each
/// n has a row of its own, since any other binning would beat against the whole numbers. A disk of
/// diameter d counts as d², and the sum is rounded.
class LocalDensity final : public Measurement {
 public:
  explicit LocalDensity(const Selection& selection) : window_(selection.options.density_window) {}

  void add(const Frame& frame) override {
    // If the box changes, the tiles keep their size, and only whole ones count.
    const Vec2 first = tiles_of(frame.first);
    const Tiles tiles{{first.x * (frame.system.box.x / frame.first.box.x),
                       first.y * (frame.system.box.y / frame.first.box.y)}};
    std::vector<std::uint32_t> occupied;
    for (const double sum : tiles.contents(frame.shared.in_box(), Tiles::Weight::squared_diameter))
      occupied.push_back(static_cast<std::uint32_t>(std::round(std::min(sum, 0x1p24))));
    const double squares = tiles.count();
    by_count_.add(0, {1 - static_cast<double>(occupied.size()) / squares});
    for (const auto& [disks, count] : tally(occupied)) by_count_.add(disks, {count / squares});
    by_count_.end_frame();
  }

  void write_to(Report& report, const System& system) const override {
    Table& table =
        report.tables["local_density"] = {{"packing_fraction", "probability", "probability_error",
                                           "mass_fraction", "mass_fraction_error"}};
    if (system.disks == 0) return;
    const Vec2 tiles = tiles_of(system);
    const double side = std::sqrt(system.box.x / tiles.x * (system.box.y / tiles.y));
    report.details["local_density_window"] = side;
    double mean_disks = 0;
    for (const auto& [disks, bin] : by_count_.first_bins())
      mean_disks += disks * by_count_.curve().estimate(bin).value;
    for (const auto& [disks, bin] : by_count_.first_bins()) {
      const double packing_fraction = disks * disk_area / (side * side);
      const double enrichment = disks / mean_disks;
      const auto [probability, error] = by_count_.curve().estimate(bin);
      // Empty tiles are counted in every frame, even if there are none.
      if (probability == 0) continue;
      table.rows.push_back(
          {packing_fraction, probability, error, enrichment * probability, enrichment * error});
    }
  }

  void transfer(Archive& archive) override { archive(by_count_); }

 private:
  /// How many lie along each side.
  Vec2 tiles_of(const System& system) const {
    const auto tiles = [&](double side) {
      return std::clamp(std::round(side / window_), 1.0, 0x1p31);
    };
    return {tiles(system.box.x), tiles(system.box.y)};
  }

  double window_;
  SparseSeries by_count_{1};
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_density() {
  return {.name = "density",
          .summary = "local",
          .need = Need::positions,
          .cost = 5,
          .curves = {{.table = "local_density",
                      .title = "Local density",
                      .x = {"packing_fraction", "Local packing fraction"},
                      .y = {"probability", "Share of the squares"},
                      .error_column = "probability_error",
                      .pooling = {Pooling::Rows::histogram}}},
          .obstacle = unless_disks_fill_box,
          .of_frames = make<structure::LocalDensity>};
}

}  // namespace activedisks
