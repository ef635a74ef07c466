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

/// An empty field at the end of a row is left out.
std::vector<std::vector<double>> read_rows(const char* name) {
  std::ifstream file(std::string(TEST_DATA "/") + name);
  std::vector<std::vector<double>> rows;
  std::string line;
  std::getline(file, line);
  while (std::getline(file, line)) {
    std::vector<double>& row = rows.emplace_back();
    std::istringstream fields(line);
    for (std::string field; std::getline(fields, field, ',');) row.push_back(std::stod(field));
  }
  return rows;
}

std::vector<Reference> read_references() {
  std::vector<Reference> references;
  for (const std::vector<double>& v : read_rows("sequential_reference.csv")) {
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

class MixtureReference : public testing::TestWithParam<std::tuple<int, int>> {};

// The second number is the cell width, or zero for the sequential engine. Cells of 9 are about the
// GPU's, which gives the bits of the CPU.
TEST_P(MixtureReference, Matches) {
  const auto [row, width] = GetParam();
  const bool full = std::getenv("ACTIVEDISKS_FULL_TESTS") != nullptr;
  const std::vector<double> v = read_rows("mixture_reference.csv").at(row);
  const Parameters model{.disks = 4000,
                         .packing_fraction = v[0],
                         .persistence_time = v[1],
                         .translational_noise = v[2],
                         .max_step = v[4],
                         .aspect = v[5],
                         .fraction_b = v[6],
                         .diameter_b = v[7],
                         .persistence_time_b = v[8],
                         .noise_share = v[3]};
  const auto warming = make_engine(random_start(model), {.kind = EngineKind::cpu});
  warming->advance(full ? 20'000 : 5000);
  EngineOptions options{.kind = EngineKind::sequential};
  if (width > 0) options = {.kind = EngineKind::cpu, .cell_width = width, .threads = 1};
  const auto engine = make_engine(warming->state(), options);

  const Observations found = observe(*engine, full ? 96'000 : width > 0 ? 8000 : 5000);
  expect_within("acceptance", found.acceptance, v[9], 0.008);
  expect_within("mean size", found.mean_cluster_size, v[10], 0.008);
  for (const auto& [lag, msd] : {std::pair{1, v[11]}, {10, v[12]}, {100, v[13]}}) {
    expect_within("MSD", found.msd.at(lag), msd, 0.008);
  }
  if (model.disks_b() > 0) expect_within("MSD of B", found.msd_b.at(100), v.at(14), 0.008);
}

INSTANTIATE_TEST_SUITE_P(Reference, MixtureReference,
                         testing::Combine(testing::Range(0, 4), testing::Values(0, 9, 1000)));

TEST(Reference, SequentialEngineMatches) {
  expect_references({.kind = EngineKind::sequential}, 12'000);
}

TEST(Reference, OneCellMatches) { expect_references({.kind = EngineKind::cpu}, 20'000); }

TEST(Reference, CheckerboardMatches) {
  expect_references({.kind = EngineKind::cpu, .cell_width = 32, .threads = 1}, 20'000);
}

}  // namespace
}  // namespace activedisks::validation
