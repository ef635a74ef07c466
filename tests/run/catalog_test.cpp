#include "analysis/catalog.hpp"

#include <gmock/gmock.h>

#include "activedisks/errors.hpp"
#include "activedisks/measure.hpp"
#include "activedisks/run.hpp"
#include "tests/analysis/structure/states.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

/// Of a few frames in which the disks shuffle about.
Report analysis_of(const std::string& name, Snapshot frame, Random& random) {
  FrameAnalysis analysis({.names = {name}}, 0);
  frame.unwrapped = true;
  for (; frame.time < 3; ++frame.time) {
    analysis.add(frame);
    for (Vec2& r : frame.positions) r += Vec2{uniform(random, -0.1, 0.1), uniform(random, 0, 0.1)};
  }
  Report report;
  analysis.write_to(report);
  return report;
}

TEST(Catalog, EachMeasurementWritesWhatItDescribes) {
  Random random(1);
  for (const Described& measurement : catalog()) {
    SCOPED_TRACE(measurement->name);
    Snapshot frame = lattice(30, 10, 10);
    if (measurement->called_for != nullptr)
      frame.set_environment({.walls = Walls::y, .force = {0, -1}, .response = 1});
    const Report report = analysis_of(measurement->name, frame, random);
    for (const Quantity& result : measurement->results) {
      // This one is there only with a second peak.
      if (result.key == "second_peak_fraction") continue;
      EXPECT_TRUE(report.results.contains(result.key)) << result.key;
    }
    for (const Curve& curve : measurement->curves) {
      EXPECT_THAT(report.tables.at(curve.table).columns,
                  testing::IsSupersetOf({curve.x.column, curve.y.column, curve.error_column}));
    }
    for (const auto& [key, result] : report.results)
      EXPECT_EQ(std::ranges::count(known_results(), key, &Quantity::key), 1) << key;
    for (const auto& [name, table] : report.tables) EXPECT_TRUE(known_tables().contains(name));
  }
}

TEST(Catalog, EveryMeasurementGivesANumberOrAReasonOnAwkwardStates) {
  Random random(2);
  for (int trial = 0; trial < 120; ++trial) {
    Snapshot frame = awkward_state(random);
    if (trial % 2 == 1) frame = stretched_and_varied(frame, random);
    frame.periodic = {trial % 3 != 1, trial % 4 != 1};
    if (trial % 5 == 0) {
      const auto walls = static_cast<Walls>(trial / 5 % (frame.sides().is_square() ? 5 : 4));
      frame.set_environment({walls, {}, {0, -1.0 * (trial % 2)}, 0.1 * (trial % 3), 1});
    }
    const Report report = analysis_of("all", frame, random);
    for (const auto& [key, result] : report.results)
      EXPECT_TRUE(result ? std::isfinite(result->value) : report.missing.contains(key)) << key;
    for (const auto& [name, table] : report.tables) {
      for (const std::vector<double>& row : table.rows)
        EXPECT_EQ(row.size(), table.columns.size()) << name;
    }
  }
}

TEST(Observable, IsAveragedOverTheSamplesAndAcrossAResume) {
  const TemporaryFolder folder;
  const std::vector<Observable> mine{
      {"clock", [](const Snapshot& frame) { return static_cast<double>(frame.time); }}};
  const RunSummary first = run({.disks = 50,
                                .packing_fraction = 0.2,
                                .persistence_time = 1,
                                .sweeps = 200,
                                .measure = {.observables = mine},
                                .out = folder.path()});
  EXPECT_EQ(first.report.results.at("clock").value().value, 100);
  EXPECT_THROW(resume(folder.path(), {.sweeps = 400}), InputError);
  const RunSummary later = resume(folder.path(), {.sweeps = 400, .observables = mine});
  EXPECT_EQ(later.report.results.at("clock").value().value, 200);
}

}  // namespace
}  // namespace activedisks
