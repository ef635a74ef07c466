#include <cstring>

#include "io/gsd/hoomd_schema.hpp"
#include "io/gsd/layout.hpp"
#include "tests/io/sample_frames.hpp"

namespace activedisks {
namespace {

template <class T>
std::string raw(const T& value) {
  return {reinterpret_cast<const char*>(&value), sizeof(T)};
}

/// Overwrites the first occurrence.
template <class T>
std::string patched(std::string bytes, const T& from, const T& to) {
  return bytes.replace(bytes.find(raw(from)), sizeof(T), raw(to));
}

std::string two_disks_gsd() {
  return exported("a.gsd", {10, 7, {{1.1, 2.25}, {16.5, 7.5}}, {{0.01, 0}, {0, 0.02}}, true});
}

TEST(Gsd, KeepsACoordinateThatRoundsToTheEdgeInsideTheBox) {
  for (const double box : {10.0, 12.3456789012345, 2558.3167}) {
    for (const double image : {-3, 0, 2}) {
      const auto [position, flag] = gsd::centre((image + 1) * box - 1e-9, box);
      EXPECT_EQ(position, -static_cast<float>(box) / 2);
      EXPECT_EQ(flag, image + 1);
    }
  }
  EXPECT_EQ(gsd::centre(-0.25, 10).position, 4.75F);
  EXPECT_EQ(gsd::centre(-0.25, 10).image, -1);
}

TEST(Gsd, PrefersEditedChunksToAStaleLog) {
  const Contents moved = read_all("a.gsd", patched(two_disks_gsd(), -2.75F, 3.0F));
  EXPECT_EQ(moved.frames[0].positions, (Points{{5.0 + -3.9F, 8}, {16.5, 7.5}}));
  EXPECT_GT(moved.resolution, std::abs(moved.frames[0].positions[0].x - 1.1));
  EXPECT_LT(moved.resolution, 1e-6);

  const Contents turned = read_all("a.gsd", patched(two_disks_gsd(), 0.02F, -0.5F));
  EXPECT_EQ(turned.frames[0].steps[1], (Vec2{0, -0.5}));
  EXPECT_EQ(turned.frames[0].positions[0].x, 1.1);
}

TEST(Gsd, RefusesWhatIsNotAFlatRectangle) {
  using Cell = std::array<float, 4>;
  const auto with_box = [](Cell box) { return patched(two_disks_gsd(), Cell{10, 10, 0, 0}, box); };
  EXPECT_EQ(read_all("a.gsd", with_box({10, 10, 1, 0})).frames.size(), 1U);
  EXPECT_EQ(read_all("a.gsd", with_box({10, 12, 0, 0})).frames.at(0).sides(), (Box{10, 12}));
  EXPECT_THAT(refusal("a.gsd", with_box({10, 10, 0, 0.5})), HasSubstr("tilted"));
  EXPECT_THAT(read_all("a.gsd", with_box({10, 10, 0, 9e-5})).warnings, HasSubstr("tilt of 0.0009"));
  EXPECT_THAT(refusal("a.gsd", with_box({10, 10, 0, 2e-4})), HasSubstr("tilted"));
  using Row = std::array<float, 2>;
  EXPECT_THAT(refusal("a.gsd", patched(two_disks_gsd(), Row{2.5, 0}, Row{2.5, 0.25})),
              HasSubstr("three-dimensional"));
  EXPECT_THAT(refusal("a.gsd", patched(two_disks_gsd(), -2.75F, NAN)),
              HasSubstr("row 0 of particles/position is not finite"));
}

TEST(Gsd, RefusesCountsThatTheFileCannotHold) {
  const auto claiming = [](std::uint32_t disks) {
    std::string bytes = two_disks_gsd();
    return bytes.replace(bytes.find(std::string("A\0{", 3)) - sizeof(disks), sizeof(disks),
                         raw(disks));
  };
  EXPECT_THAT(refusal("a.gsd", claiming(900'000'000)), HasSubstr("claims 900000000 disks"));
  EXPECT_THAT(refusal("a.gsd", claiming(4'000'000'000)), HasSubstr("limit of 1e9"));

  std::string bytes = two_disks_gsd();
  bytes.replace(offsetof(gsd::Header, name_segments), 8, raw(std::uint64_t{1} << 60));
  EXPECT_THAT(refusal("a.gsd", bytes), HasSubstr("more chunk names than the file holds"));
}

}  // namespace
}  // namespace activedisks
