// In two dimensions, long waves carry a disk and its neighbours along together, even in a solid.
// Motion relative to the neighbours is free of them.

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "analysis/motion/scattering.hpp"
#include "analysis/structure/nearest.hpp"

namespace activedisks {
namespace {

/// The MSD and F_s of Δr less the mean Δr of the disk's six nearest neighbours at the origin.
class CageRelativeMotion final : public MotionMeasurement {
 public:
  explicit CageRelativeMotion(const Selection& selection)
      : scattering_(selection.options.wave_numbers),
        averages_(scattering_.wave_numbers().size(), selection.subject.tracers_b.has_value()) {}

  void keep_origin(const TimedFrame& frame) override {
    const Snapshot* whole = frame.surroundings.whole.get();
    if (whole == nullptr || whole->positions.size() <= Neighbours().size()) return;
    const std::vector<Neighbours> all = neighbours_in(*whole);
    if (!ids_ || *ids_ != whole->ids) ids_ = std::make_shared<const Ids>(whole->ids);
    Origin& origin = origins_[frame.time] = {{}, ids_};
    origin.cages.reserve(frame.positions.size());
    for (const std::uint32_t disk : frame.surroundings.places)
      origin.cages.push_back({all[disk], *centre_of(all[disk], *whole, nullptr)});
  }

  void forget_origin(std::uint64_t time) override { origins_.erase(time); }

  void add(const FramePair& pair) override {
    const auto origin = origins_.find(pair.origin);
    const Snapshot* whole = pair.surroundings->whole.get();
    if (origin == origins_.end() || whole == nullptr) return;
    const auto& [cages, ids] = origin->second;
    const Ids* other_ids = ids && !ids->empty() && *ids != whole->ids ? ids.get() : nullptr;

    // The same disks, each from the centre of its cage, less any that has lost a neighbour.
    std::vector<Vec2> from;
    std::vector<Vec2> to;
    from.reserve(pair.from.size());
    to.reserve(pair.to.size());
    Grouping groups{{0}, pair.groups.groups_a};
    for (std::size_t group = 0; group < pair.groups.count(); ++group) {
      for (std::size_t i = pair.groups.bounds[group]; i < pair.groups.bounds[group + 1]; ++i) {
        const Cage& cage = cages.at(pair.tracks ? pair.places[i] : i);
        if (const std::optional<Vec2> centre = centre_of(cage.neighbours, *whole, other_ids)) {
          from.push_back(pair.from[i] - cage.centre);
          to.push_back(pair.to[i] - *centre);
        }
      }
      groups.bounds.push_back(from.size());
    }
    FramePair relative{pair.origin, pair.lag, std::move(groups), from, to};
    relative.tracks = pair.tracks;
    relative.sum_displacements();
    scattering_.add(relative, averages_);
  }

  void write_to(Report& report) const override {
    for (const auto& [averages, suffix] : averages_.with_species()) {
      report.tables["msd_cage" + suffix] = averages.table("msd", LagAverages::square);
      report.tables["self_scattering_cage" + suffix] = scattering_.table(averages);
      const Derived time = averages.lags().empty()
                               ? Derived{{}, "no disk is in two frames with six neighbours"}
                               : Scattering::relaxation_time(averages, 0);
      time.write_to(report, "relaxation_time_cage" + suffix, averages);
    }
  }

  void transfer(Archive& archive) override { archive(averages_, origins_); }

 private:
  using Ids = std::vector<std::int64_t>;
  /// By place in the whole frame.
  using Neighbours = std::array<std::uint32_t, 6>;
  struct Cage {
    Neighbours neighbours;
    Vec2 centre;
  };
  struct Origin {
    /// By tracer.
    std::vector<Cage> cages;
    /// Only a file has any, so no checkpoint holds them.
    std::shared_ptr<const Ids> ids;

    void transfer(Archive& archive) { archive(cages); }
  };

  static std::vector<Neighbours> neighbours_in(const Snapshot& whole) {
    const structure::Strips strips = structure::strips_of(whole);
    std::vector<Neighbours> all(strips.size);
    for_each_disk(strips, [&](std::size_t place, structure::Nearest nearest) {
      // A disk is its own nearest, unless another has the same centre.
      std::ranges::replace(nearest, place, nearest.front());
      std::ranges::transform(std::span(nearest).subspan<1>(), all[strips.ids[place]].begin(),
                             [&](std::uint32_t other) { return strips.ids[other]; });
    });
    return all;
  }

  /// Empty if one of them has left. `other_ids` are the origin's, if they are not this frame's.
  static std::optional<Vec2> centre_of(const Neighbours& neighbours, const Snapshot& whole,
                                       const Ids* other_ids) {
    Vec2 sum{};
    for (std::size_t place : neighbours) {
      if (other_ids != nullptr) {
        const std::int64_t id = (*other_ids)[place];
        const auto found = std::ranges::lower_bound(whole.ids, id);
        if (found == whole.ids.end() || *found != id) return std::nullopt;
        place = found - whole.ids.begin();
      }
      if (place >= whole.positions.size()) return std::nullopt;
      sum += whole.positions[place];
    }
    return 1.0 / Neighbours().size() * sum;
  }

  Scattering scattering_;
  LagAverages averages_;
  std::map<std::uint64_t, Origin> origins_;
  /// The latest origin's, which the next may share.
  std::shared_ptr<const Ids> ids_;
};

}  // namespace

Description describe_cage() {
  using enum Quantity::Trait;
  const char* caption = "Each displacement is taken from the mean of its six neighbours'.";
  return {.name = "cage",
          .summary = "msd and fs relative to neighbours",
          .need = Need::displacements_and_neighbours,
          .cost = 100,
          .results = {{"relaxation_time_cage", "Cage-relative relaxation time", "$t_r$", "sweeps",
                       logarithmic | by_species | follows_acceptance}},
          .curves = {{.table = "msd_cage",
                      .title = "Cage-relative mean squared displacement",
                      .x = lag_axis(),
                      .y = {"msd", "MSD", "σ²", true},
                      .caption = caption,
                      .by_species = true},
                     {.table = "self_scattering_cage",
                      .title = "Cage-relative scattering",
                      .x = lag_axis(),
                      .y = {"f_s", "$F_s(q, t)$"},
                      .caption = caption,
                      .family = "q",
                      .by_species = true}},
          .brings = "msd",
          .of_motion = make<CageRelativeMotion>};
}

}  // namespace activedisks
