#include <fmt/format.h>

#include <algorithm>
#include <complex>

#include "analysis/statistics.hpp"
#include "analysis/structure/measurement.hpp"

namespace activedisks::structure {
namespace {

constexpr double bin_width = 2;
constexpr double least_contrast = 0.1;
/// How much a plateau's middle may differ from its ends, over the contrast. A sine wave has 0.074.
constexpr double most_curvature = 0.05;
/// The first harmonic across the slab, over the mean. A round drop that reaches four fifths of the
/// way across has 0.25.
constexpr double most_unevenness = 0.2;

std::complex<double> turned(double turns) { return std::polar(1.0, 2 * std::numbers::pi * turns); }

/// A disk, in shares of the side along the profile and of the one across it.
struct Patch {
  double along;
  double across;
  double area;
};

/// The profile runs along the longer side, or in a square from wall to wall.
class ProfileAxis {
 public:
  explicit ProfileAxis(const Snapshot& snapshot) {
    const Box box = snapshot.sides();
    const Periodicity periodic = snapshot.periodic;
    is_y_ = box.y > box.x || (box.is_square() && periodic.x && !periodic.y);
    has_walls_ = !(is_y_ ? periodic.y : periodic.x);
  }

  bool has_walls() const { return has_walls_; }
  double along(Vec2 r) const { return is_y_ ? r.y : r.x; }
  double across(Vec2 r) const { return is_y_ ? r.x : r.y; }

 private:
  bool is_y_;
  bool has_walls_;
};

std::vector<Patch> patches_of(const SortedDisks& disks, ProfileAxis axis) {
  const Box box = disks.box();
  std::vector<Patch> patches;
  patches.reserve(disks.size());
  for (std::size_t i = 0; i < disks.size(); ++i) {
    const Vec2 r{disks[i].position.x / box.x, disks[i].position.y / box.y};
    patches.push_back(
        {axis.along(r), axis.across(r), disk_area * disks.diameter(i) * disks.diameter(i)});
  }
  return patches;
}

/// Puts the slab at a half. It is where the longest wave of the density has its crest.
void centre_on_slab(std::vector<Patch>& patches) {
  std::complex<double> wave;
  for (const Patch& patch : patches) wave += patch.area * turned(patch.along);
  const double crest = std::arg(wave) / (2 * std::numbers::pi);
  for (Patch& patch : patches) patch.along = wrap(patch.along - crest + 0.5, 1.0);
}

/// A file that gives no corner for its box may have centred it on the origin, or put it anywhere.
double lower_wall_of(const Snapshot& snapshot, ProfileAxis axis) {
  const auto [first, last] =
      std::ranges::minmax(snapshot.positions, {}, [&](Vec2 r) { return axis.along(r); });
  const double side = snapshot.sides().longer();
  const double slack = snapshot.largest_diameter();
  for (const double wall : {0.0, -side / 2}) {
    if (axis.along(first) > wall - slack && axis.along(last) < wall + side + slack) return wall;
  }
  return (axis.along(first) + axis.along(last) - side) / 2;
}

/// The square of that harmonic in the middle tenth, less what scattered disks would give.
double squared_unevenness(const std::vector<Patch>& patches) {
  std::complex<double> wave;
  double area = 0;
  double by_chance = 0;
  for (const Patch& patch : patches) {
    if (std::abs(patch.along - 0.5) > 0.05) continue;
    wave += patch.area * turned(patch.across);
    area += patch.area;
    by_chance += patch.area * patch.area;
  }
  return area > 0 ? (std::norm(wave) - by_chance) / (area * area) : 1;
}

/// The bins from one distance to another from the centre, which is 0 there and 1 at the ends.
struct Stretch {
  double from;
  double to;

  double mean(std::span<const double> profile) const {
    std::vector<double> within;
    for (std::size_t bin = 0; bin < profile.size(); ++bin) {
      const double place = (static_cast<double>(bin) + 0.5) / static_cast<double>(profile.size());
      const double distance = std::abs(2 * place - 1);
      if (distance >= from && distance < to) within.push_back(profile[bin]);
    }
    return mean_of(within);
  }

  bool is_flat(std::span<const double> profile, double contrast) const {
    const double middle = (from + to) / 2;
    return std::abs(Stretch{from, middle}.mean(profile) - Stretch{middle, to}.mean(profile)) <
           most_curvature * contrast;
  }
};

/// The packing fraction along the long side, and its plateaus: the middle half of each phase.
class Profile final : public Measurement {
 public:
  void add(const Frame& frame) override {
    const double bins = std::clamp(std::round(frame.first.box.longer() / bin_width), 1.0, 4096.0);
    const std::vector<Patch> patches = placed_patches(frame.shared);
    std::vector<double> covered(static_cast<std::size_t>(bins));
    for (const Patch& patch : patches) {
      covered[static_cast<std::size_t>(std::min(patch.along * bins, bins - 1))] +=
          patch.area * bins / frame.system.box.area();
    }
    profile_.add(covered);
    squared_unevenness_.add(squared_unevenness(patches));
  }

  void write_to(Report& report, const System& system) const override {
    Table& table = report.tables["profile"] = {{"x", "phi", "error"}};
    const std::vector<double> mean = profile_.mean();
    const auto bins = static_cast<double>(mean.size());
    for (std::size_t bin = 0; bin < mean.size(); ++bin) {
      const double x =
          ((static_cast<double>(bin) + 0.5) / bins - (lower_wall_ ? 0 : 0.5)) * system.box.longer();
      table.rows.push_back({x, mean[bin], profile_.estimate(bin).error});
    }

    const double halfway = (Stretch{0, 0.1}.mean(mean) + Stretch{0.9, 1}.mean(mean)) / 2;
    const double slab = static_cast<double>(std::ranges::count_if(
                            mean, [&](double phi) { return phi > halfway; })) /
                        bins;
    const Stretch dense{0, slab / 2};
    const Stretch dilute{(1 + slab) / 2, 1};
    const std::optional<std::string> obstacle = why_no_slab(mean, dense, dilute);
    for (const auto& phase : {std::pair{"dense_phi", dense}, std::pair{"dilute_phi", dilute}}) {
      report_statistic(report, phase.first, profile_,
                       [&](std::span<const double> some) { return phase.second.mean(some); });
      if (obstacle) report_missing(report, phase.first, *obstacle);
    }
    if (!obstacle) report.details["slab_width"] = slab * system.box.longer();
  }

  void transfer(Archive& archive) override {
    archive(profile_, squared_unevenness_);
    Archive::require(profile_.count() == squared_unevenness_.count());
  }

 private:
  std::vector<Patch> placed_patches(SharedFrame& frame) {
    const Snapshot& snapshot = frame.snapshot();
    const ProfileAxis axis(snapshot);
    std::vector<Patch> patches = patches_of(frame.in_box(), axis);
    if (!axis.has_walls()) {
      centre_on_slab(patches);
      return patches;
    }
    if (!lower_wall_) lower_wall_ = lower_wall_of(snapshot, axis);
    // A disk that presses into a wall must not come out of the other.
    for (std::size_t i = 0; i < patches.size(); ++i) {
      const double height = axis.along(snapshot.positions[frame.in_box()[i].id]) - *lower_wall_;
      patches[i].along = std::clamp(height / snapshot.sides().longer(), 0.0, 1.0);
    }
    return patches;
  }

  /// A profile can tell only that there is no slab, and not that there is one phase.
  std::optional<std::string> why_no_slab(std::span<const double> mean, Stretch dense,
                                         Stretch dilute) const {
    if (profile_.count() == 0) return "no frame was measured";
    if (lower_wall_) return "the profile runs from wall to wall, so it is not that of a free slab";
    const auto no_slab = [](std::string_view evidence) {
      return fmt::format(
          "there is no slab, since {}; a drop or bubbles would show in the local density",
          evidence);
    };
    const double contrast = dense.mean(mean) - dilute.mean(mean);
    if (squared_unevenness_.estimate()->value > most_unevenness * most_unevenness) {
      return no_slab("the densest part does not reach across the box");
    }
    if (!(contrast >= least_contrast)) {
      return no_slab(fmt::format("the profile varies by less than {}", least_contrast));
    }
    if (!dense.is_flat(mean, contrast) || !dilute.is_flat(mean, contrast)) {
      return no_slab("the profile lacks two flat plateaus");
    }
    return std::nullopt;
  }

  CurveSeries profile_;
  Series squared_unevenness_;
  /// Only for a file with walls, so no checkpoint holds it.
  std::optional<double> lower_wall_;
};

}  // namespace

}  // namespace activedisks::structure

namespace activedisks {

Description describe_profile() {
  using enum Quantity::Trait;
  return {.name = "profile",
          .summary = "of a slab",
          .need = Need::positions,
          .cost = 10,
          .results = {{"dense_phi", "Packing fraction of the slab", "φ", "", headline | fraction},
                      {"dilute_phi", "Packing fraction of the gas", "φ", "", headline | fraction}},
          .curves = {{"profile",
                      "Density profile",
                      {"x", "From the centre of the slab", "σ"},
                      {"phi", "Packing fraction"}}},
          .suits = Suits::long_box,
          .obstacle = unless_uniform,
          .of_frames = make<structure::Profile>};
}

}  // namespace activedisks
