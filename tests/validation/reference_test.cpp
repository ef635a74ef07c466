// The CPU engines against independent reference values. By default these are short runs of three
// states. ACTIVEDISKS_FULL_TESTS=1 runs all seven at the length of the reference.

#include <gtest/gtest.h>

#include <cstdlib>
#include <fstream>

#include "validation/observe.hpp"

namespace activedisks::validation {
namespace {

struct Reference {
  Parameters parameters;
  double acceptance;
  double mean_cluster_size;
  double weighted_cluster_size;
  std::map<std::uint64_t, double> msd;
};

std::vector<Reference> read_references() {
  std::ifstream file(TEST_DATA "/sequential_reference.csv");
  std::vector<Reference> references;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    std::vector<double> v;
    std::istringstream fields(line);
    for (std::string field; std::getline(fields, field, ',');) v.push_back(std::stod(field));
    references.push_back({{4000, v[0], v[1], v[2], v[3]},
                          v[4],
                          v[5],
                          v[6],
                          {{1, v[7]}, {10, v[8]}, {100, v[9]}, {1000, v[10]}}});
  }
  return references;
}

void expect_within(const char* name, Estimate found, double expected, double tolerance) {
  EXPECT_NEAR(found.value, expected, tolerance * expected + 3 * found.error) << name;
  EXPECT_LT(found.error, 0.04 * expected) << name << " is too noisy to show anything";
}

void expect_references(const EngineOptions& options, std::uint64_t quick_sweeps) {
  const bool full = std::getenv("ACTIVEDISKS_FULL_TESTS") != nullptr;
  const std::vector<Reference> references = read_references();
  ASSERT_EQ(references.size(), 7U);
  for (std::size_t row = 0; row < references.size(); ++row) {
    if (!full && row != 2 && row < 5) continue;
    const Reference& reference = references[row];
    SCOPED_TRACE(testing::Message() << "row " << row + 1);
    const auto engine = make_engine(steady_state(reference.parameters), options);
    const Observations found = observe(*engine, full ? 100'000 : quick_sweeps);
    expect_within("acceptance", found.acceptance, reference.acceptance, 0.006);
    expect_within("mean size", found.mean_cluster_size, reference.mean_cluster_size, 0.006);
    expect_within("weighted size", found.weighted_cluster_size, reference.weighted_cluster_size,
                  0.05);
    for (const auto& [lag, msd] : reference.msd) {
      expect_within("MSD", found.msd.at(lag), msd, lag == 1000 ? 0.01 : 0.006);
    }
  }
}

TEST(Reference, SequentialEngineMatches) {
  expect_references({.kind = EngineKind::sequential}, 12'000);
}

TEST(Reference, OneCellMatches) { expect_references({.kind = EngineKind::cpu}, 20'000); }

TEST(Reference, CheckerboardMatches) {
  expect_references({.kind = EngineKind::cpu, .cell_width = 32, .threads = 1}, 20'000);
}

}  // namespace
}  // namespace activedisks::validation
