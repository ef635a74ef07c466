#include <hwy/targets.h>

#include "tests/analysis/structure/states.hpp"

namespace activedisks {
namespace {

TEST(InstructionSets, GiveTheSameStructure) {
  Random random(31);
  const Snapshot snapshot = drop_in_gas(random, {70, 50});
  const Report usual = measure_structure(snapshot, everything());
  hwy::SetSupportedTargetsForTest(HWY_EMU128 | HWY_SCALAR);
  const Report portable = measure_structure(snapshot, everything());
  hwy::SetSupportedTargetsForTest(0);
  EXPECT_EQ(result(portable, "psi6_global").value, result(usual, "psi6_global").value);
  for (const auto& [name, heading] : {std::pair{"pair_correlation", "g"},
                                      {"structure_factor", "s"},
                                      {"psi6", "probability_density"}}) {
    EXPECT_EQ(column(portable, name, heading), column(usual, name, heading)) << name;
  }
}

}  // namespace
}  // namespace activedisks
