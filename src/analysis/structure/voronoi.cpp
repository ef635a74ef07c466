#include "activedisks/voronoi.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "activedisks/errors.hpp"
#include "analysis/structure/measurement.hpp"
#include "analysis/structure/sparse_series.hpp"

namespace activedisks::structure {
namespace {

/// An open edge hides the larger cells first. So it is no use to drop only the unknown cells: every
/// disk goes that is as near to an edge as one of those.
void keep_clear_of_edges(const Snapshot& snapshot, std::vector<std::uint32_t>& sides) {
  if (snapshot.periodic.both()) return;
  const auto depth = [&](std::size_t disk) {
    const auto along = [](bool repeats, double x, double side) {
      return repeats ? HUGE_VAL : std::min(x, side - x);
    };
    const Vec2 r = snapshot.positions[disk];
    return std::min(along(snapshot.periodic.x, r.x, snapshot.sides().x),
                    along(snapshot.periodic.y, r.y, snapshot.sides().y));
  };
  double margin = -HUGE_VAL;
  for (std::size_t disk = 0; disk < sides.size(); ++disk) {
    if (sides[disk] == 0) margin = std::max(margin, depth(disk));
  }
  for (std::size_t disk = 0; disk < sides.size(); ++disk) {
    if (depth(disk) <= margin) sides[disk] = 0;
  }
  std::erase(sides, 0);
}

/// The share of the Voronoi cells that have each number of sides. A defect has other than six.
class VoronoiSides final : public Measurement {
 public:
  void add(const Frame& frame) override {
    std::vector<std::uint32_t> sides;
    try {
      sides = frame.shared.once("sides", [&] { return voronoi_sides(frame.shared.snapshot()); });
    } catch (const InputError& error) {
      return leave_out(error.what());
    }
    keep_clear_of_edges(frame.shared.snapshot(), sides);
    if (5 * sides.size() < frame.system.disks)
      return leave_out("most cells are too near an open edge of the box");

    const auto cells = static_cast<double>(sides.size());
    const auto with = [&](std::uint32_t z) {
      return static_cast<double>(std::ranges::count(sides, z));
    };
    defects_.add((cells - with(6)) / cells);
    fives_.add(with(5) / cells);
    sevens_.add(with(7) / cells);
    for (const auto& [z, count] : tally(sides)) by_sides_.add(z, {count / cells});
    by_sides_.end_frame();
  }

  void write_to(Report& report, const System& /*system*/) const override {
    for (const auto& [key, series] : {std::pair{"defect_fraction", &defects_},
                                      {"five_sided_fraction", &fives_},
                                      {"seven_sided_fraction", &sevens_}}) {
      report_mean(report, key, *series);
      if (series->count() == 0 && left_out_ > 0) report_missing(report, key, obstacle_);
    }
    Table& table = report.tables["voronoi_sides"] = {{"sides", "fraction", "error"}};
    for (const auto& [z, bin] : by_sides_.first_bins()) {
      const auto [share, error] = by_sides_.curve().estimate(bin);
      table.rows.push_back({static_cast<double>(z), share, error});
    }
    if (left_out_ > 0 && defects_.count() > 0) {
      report.warnings.push_back(fmt::format("the Voronoi cells leave out {} of {} frames, where {}",
                                            left_out_, left_out_ + defects_.count(), obstacle_));
    }
  }

  void transfer(Archive& archive) override {
    archive(defects_, fives_, sevens_, by_sides_, left_out_, obstacle_);
  }

 private:
  void leave_out(std::string obstacle) {
    ++left_out_;
    obstacle_ = std::move(obstacle);
  }

  Series defects_;
  Series fives_;
  Series sevens_;
  SparseSeries by_sides_{1};
  /// The frames that have no cells, and why the last of them has none.
  std::uint64_t left_out_ = 0;
  std::string obstacle_;
};

}  // namespace
}  // namespace activedisks::structure

namespace activedisks {

Description describe_voronoi() {
  using enum Quantity::Trait;
  return {.name = "voronoi",
          .summary = "defects",
          .need = Need::positions,
          .cost = 60,
          .results = {{"defect_fraction", "Defects", "Share without six sides", "", headline},
                      {"five_sided_fraction", "Five-sided cells", "Share with five sides"},
                      {"seven_sided_fraction", "Seven-sided cells", "Share with seven sides"}},
          .curves = {{.table = "voronoi_sides",
                      .title = "Voronoi cells",
                      .x = {"sides", "Sides"},
                      .y = {"fraction", "Share of the cells", "", true},
                      .caption = "A cell without six sides is a defect.",
                      .pooling = {Pooling::Rows::histogram}}},
          .obstacle = unless_disks_fill_box,
          .of_frames = make<structure::VoronoiSides>};
}

}  // namespace activedisks
