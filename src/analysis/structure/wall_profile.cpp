#include "analysis/structure/checks.hpp"
#include "analysis/structure/wall_fits.hpp"

namespace activedisks::structure {
namespace {

/// Distances from the walls. If the force pushes straight at one flat wall, that is the floor, and
/// the distance is the height above it. Otherwise it is that from the nearest wall.
class WallDistance {
 public:
  WallDistance(const Environment& around, Box box)
      : box_(box), round_(around.walls == Walls::circle), periodic_(around.periodic()) {
    const Vec2 push{periodic_.x ? 0 : around.force.x, periodic_.y ? 0 : around.force.y};
    if (!round_ && (push.x == 0) != (push.y == 0)) down_ = push;
  }

  bool has_floor() const { return down_ != Vec2{}; }

  double of(Vec2 r) const {
    if (down_.x != 0) return down_.x < 0 ? r.x : box_.x - r.x;
    if (down_.y != 0) return down_.y < 0 ? r.y : box_.y - r.y;
    return to_nearest(r);
  }

  double to_nearest(Vec2 r) const {
    const Vec2 out = r - box_.times(Vec2{0.5, 0.5});
    if (round_) return box_.x / 2 - std::sqrt(dot(out, out));
    return std::min(periodic_.x ? HUGE_VAL : box_.x / 2 - std::abs(out.x),
                    periodic_.y ? HUGE_VAL : box_.y / 2 - std::abs(out.y));
  }

  double farthest() const { return (has_floor() ? 2 : 1) * of(box_.times(Vec2{0.5, 0.5})); }

  /// Of the line at this distance.
  double length_at(double distance) const {
    if (has_floor()) return down_.x != 0 ? box_.y : box_.x;
    if (round_) return std::numbers::pi * (box_.x - 2 * distance);
    if (periodic_.neither()) return 2 * (box_.x + box_.y) - 8 * distance;
    return 2 * (periodic_.x ? box_.x : box_.y);
  }

  double area_within(double distance) const { return distance * length_at(distance / 2); }

 private:
  Box box_;
  bool round_;
  Periodicity periodic_;
  Vec2 down_{};
};

/// The density against that distance, its value at contact, and under gravity its decay length.
class WallProfile final : public Measurement {
 public:
  explicit WallProfile(const Selection& selection) : subject_(selection.subject), sums_(subject_) {}

  void add(const Frame& frame) override {
    const Snapshot& snapshot = frame.shared.snapshot();
    const WallDistance walls(subject_.environment, frame.system.box);
    const DistanceBins bins = bins_for(frame.first);
    const double farthest = walls.farthest();
    sums_.add(snapshot, [&](Sums& sums, const auto& holds) {
      std::vector<double> counts;
      ContactLadder contact(subject_);
      ContactLadder ceiling(subject_);
      double disks = 0;
      double distances = 0;
      for (std::size_t disk = 0; disk < frame.system.disks; ++disk) {
        if (!holds(disk)) continue;
        const double distance = walls.of(checked_position(snapshot, disk, frame.system.box));
        const double radius = snapshot.diameter_of(disk) / 2;
        bins.count(distance, counts);
        contact.add(distance - radius, walls.length_at(distance));
        if (walls.has_floor()) ceiling.add(farthest - distance - radius, walls.length_at(distance));
        distances += distance;
        ++disks;
      }
      sums.counts.add(counts);
      sums.contact.add(contact.densities());
      sums.ceiling.add(ceiling.densities());
      sums.distance.add(distances, disks);
    });
  }

  void write_to(Report& report, const System& system) const override {
    const Environment& around = subject_.environment;
    const WallDistance walls(around, system.box);
    // The fit takes in the disks whose gap is up to a diameter.
    const bool is_covered = std::ranges::any_of(around.obstacles.list(), [&](const Obstacle& one) {
      return std::min(walls.to_nearest(one.from), walls.to_nearest(one.to)) - one.radius <
             1 + system.largest_diameter;
    });
    const DistanceBins bins = bins_for(system);
    const Tail tail = find_tail(sums_.of_all().counts, bins, walls.length_at(0), walls.farthest(),
                                system.largest_diameter, subject_.interacting);
    sums_.for_each([&](const Sums& sums, const std::string& suffix) {
      report.tables["wall_profile" + suffix] =
          bins.table(sums.counts, walls.farthest(),
                     [&](double distance) { return walls.area_within(distance); });
      const auto contact = [&](const std::string& key, const CurveSeries& ladders) {
        if (is_covered) return report_missing(report, key, "an obstacle covers part of a wall");
        report_contact(report, key, ladders);
      };
      contact("contact_density" + suffix, sums.contact);
      if (!walls.has_floor()) {
        for (const char* key : {"ceiling_density", "mean_height", "sedimentation_length"})
          report_missing(report, key + suffix,
                         "not defined unless a force pushes straight at one flat wall");
        return;
      }
      contact("ceiling_density" + suffix, sums.ceiling);
      report_mean(report, "mean_height" + suffix, sums.distance.means);
      if (around.trap > 0 || !around.obstacles.empty()) {
        return report_missing(report, "sedimentation_length" + suffix,
                              "a trap or obstacles bend the profile");
      }
      report_sedimentation(report, "sedimentation_length" + suffix, sums.counts, bins, tail);
    });
  }

  std::string drift() const override {
    if (!sums_.any([](const Sums& sums) { return sums.distance.drifts(); })) return {};
    return "the profile between the walls is still changing: warm up for longer";
  }

  void transfer(Archive& archive) override { archive(sums_); }

 private:
  struct Sums {
    CurveSeries counts;
    CurveSeries contact;
    CurveSeries ceiling;
    MeanDistance distance;

    void transfer(Archive& archive) {
      archive(counts, contact, ceiling, distance);
      const std::size_t rungs = counts.count() > 0 ? ContactLadder::rungs : 0;
      Archive::require(contact.bins() == rungs && ceiling.bins() == rungs);
    }
  };

  /// The density of free, passive disks falls off over 1 / F.
  DistanceBins bins_for(const System& system) const {
    const Vec2 force = subject_.environment.force;
    return DistanceBins::up_to(system.box.longer(),
                               0.5 / std::max(1.0, std::sqrt(dot(force, force))), 8);
  }

  Subject subject_;
  BySpecies<Sums> sums_;
};

}  // namespace
}  // namespace activedisks::structure

namespace activedisks {

Description describe_walls() {
  using enum Quantity::Trait;
  constexpr unsigned traits = headline | by_species;
  return {.name = "walls",
          .summary = "profile, contact density and sedimentation",
          .need = Need::positions,
          .cost = 3,
          .results = {{"contact_density", "Density at the wall", R"($\rho_c$)", "1 / σ²", traits},
                      {"ceiling_density", "Density at the ceiling", R"($\rho_t$)", "1 / σ²",
                       by_species},
                      {"mean_height", "Mean height", R"($\langle h \rangle$)", "σ", traits},
                      {"sedimentation_length", "Sedimentation length", R"($\lambda$)", "σ",
                       traits | fitted}},
          .curves = {{.table = "wall_profile",
                      .title = "Profile from the wall",
                      .x = {"distance", "From the wall to the centre", "σ"},
                      .y = {"density", "Number density", "1 / σ²", true},
                      .caption = "Under gravity the distance is the height above the floor.",
                      .by_species = true,
                      .pooling = {Pooling::Rows::histogram}}},
          .called_for = [](const Environment& around) { return around.has_walls(); },
          .obstacle =
              [](const Environment& around) {
                return around.has_walls() ? nullptr : "no walls are known; a run takes --walls";
              },
          .of_frames = make<structure::WallProfile>};
}

}  // namespace activedisks
