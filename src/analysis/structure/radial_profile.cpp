#include "analysis/structure/checks.hpp"
#include "analysis/structure/distance_bins.hpp"

namespace activedisks::structure {
namespace {

/// The density against the distance from the middle of the box, and the mean square of that.
class RadialProfile final : public Measurement {
 public:
  explicit RadialProfile(const Selection& selection)
      : trap_(selection.subject.environment.trap), sums_(selection.subject) {}

  void add(const Frame& frame) override {
    const Snapshot& snapshot = frame.shared.snapshot();
    const Box box = frame.system.box;
    const DistanceBins bins = bins_for(frame.first);
    sums_.add(snapshot, [&](Sums& sums, const auto& holds) {
      std::vector<double> counts;
      double disks = 0;
      double squares = 0;
      for (std::size_t disk = 0; disk < frame.system.disks; ++disk) {
        if (!holds(disk)) continue;
        const Vec2 r = checked_position(snapshot, disk, box) - box.times(Vec2{0.5, 0.5});
        bins.count(std::min(std::sqrt(dot(r, r)), frame.first.box.longer()), counts);
        squares += dot(r, r);
        ++disks;
      }
      sums.counts.add(counts);
      sums.squared_radius.add(squares, disks);
    });
  }

  void write_to(Report& report, const System& system) const override {
    sums_.for_each([&](const Sums& sums, const std::string& suffix) {
      report_mean(report, "mean_square_radius" + suffix, sums.squared_radius.means);
      // Beyond the nearest side of the box, the rings are not whole.
      report.tables["radial_profile" + suffix] = bins_for(system).table(
          sums.counts, system.box.shorter() / 2, [](double r) { return std::numbers::pi * r * r; });
    });
  }

  std::string drift() const override {
    if (!sums_.any([](const Sums& sums) { return sums.squared_radius.drifts(); })) return {};
    return "the radial profile is still changing: warm up for longer";
  }

  void transfer(Archive& archive) override { archive(sums_); }

 private:
  struct Sums {
    CurveSeries counts;
    MeanDistance squared_radius;

    void transfer(Archive& archive) { archive(counts, squared_radius); }
  };

  /// A free, passive disk stays within about 1 / √K of the middle.
  DistanceBins bins_for(const System& system) const {
    return DistanceBins::up_to(system.box.longer(), 0.25 / std::sqrt(std::max(trap_, 0.25)));
  }

  double trap_;
  BySpecies<Sums> sums_;
};

}  // namespace
}  // namespace activedisks::structure

namespace activedisks {

Description describe_radial() {
  using enum Quantity::Trait;
  return {.name = "radial",
          .summary = "profile about the middle of the box",
          .need = Need::positions,
          .cost = 3,
          .results = {{"mean_square_radius", "Mean square distance from the middle",
                       R"($\langle r^2 \rangle$)", "σ²", headline | by_species}},
          .curves = {{.table = "radial_profile",
                      .title = "Radial profile",
                      .x = {"distance", "From the middle of the box", "σ"},
                      .y = {"density", "Number density", "1 / σ²"},
                      .by_species = true,
                      .pooling = {Pooling::Rows::histogram}}},
          .called_for =
              [](const Environment& around) {
                return around.trap > 0 || around.walls == Walls::circle;
              },
          .of_frames = make<structure::RadialProfile>};
}

}  // namespace activedisks
