#include "tests/io/sample_frames.hpp"
#include "tests/io/usable_frames.hpp"

namespace activedisks {
namespace {

class EveryFormat : public testing::TestWithParam<std::string> {
 protected:
  /// A trajectory of sample frames, and where each of them ends.
  std::pair<std::string, std::vector<std::size_t>> trajectory(std::uint64_t frames) const {
    std::string bytes;
    std::vector<std::size_t> ends;
    for (std::uint64_t time = 0; time < frames; ++time) {
      if (GetParam() == "gsd") {
        TrajectoryWriter(path, time).append(sample_frame(time, 2));
        bytes = bytes_of(path);
      } else {
        bytes += exported(name, sample_frame(time, 2));
      }
      ends.push_back(bytes.size());
    }
    return {bytes, ends};
  }

  TemporaryFolder folder;
  std::string name = "disks." + GetParam();
  std::filesystem::path path = folder / name;
};

TEST_P(EveryFormat, ReadsBackTheSameDoubles) {
  for (const std::size_t disks : {1, 2, 7, 100, 12'000}) {
    Snapshot snapshot = sample_frame(~std::uint64_t{0} - disks, disks);
    snapshot.positions[0] = {-1e-17, 1e5 * snapshot.box};
    write_snapshot(path, snapshot, std::vector<std::uint32_t>(disks, 3));
    const Contents reading = read_all(name, bytes_of(path));
    EXPECT_TRUE(same(reading.frames.at(0), snapshot)) << disks;
    EXPECT_EQ(reading.warnings, "");
    if (disks > 1) {
      EXPECT_EQ(reading.resolution, 0);
    }
  }
}

TEST_P(EveryFormat, ReadsBackRectanglesSpeciesAndSizes) {
  using enum Species;
  Snapshot snapshot = sample_frame(3);
  snapshot.box_y = 3.21098765432109;
  snapshot.species = {b, a, a, b, a};
  for (const std::vector<double>& sizes : {std::vector<double>(), {1.4, 1, 1, 1.4, 1}}) {
    snapshot.diameters = sizes;
    const Contents reading = read_all(name, exported(name, snapshot));
    EXPECT_TRUE(same(reading.frames.at(0), snapshot));
    EXPECT_EQ(reading.warnings, "");
  }
}

TEST_P(EveryFormat, DoesNotInventStepsOrUnwrappedMotion) {
  const Snapshot plain{.box = 10.1, .time = 3, .positions = {{0, 0.1}, {10.099999999, 5}}};
  EXPECT_TRUE(same(read_all(name, exported(name, plain)).frames.at(0), plain));
}

TEST_P(EveryFormat, IsRecognisedWithoutItsExtension) {
  const Snapshot snapshot = sample_frame(1);
  for (const char* other : {"a.txt", "a.dat", "a.dump", "a.tsv", "a"}) {
    EXPECT_TRUE(same(read_all(other, exported(name, snapshot)).frames.at(0), snapshot)) << other;
  }
}

TEST_P(EveryFormat, GivesTheLastFrame) {
  save(path, trajectory(5).first);
  EXPECT_TRUE(same(read_last_frame(path), sample_frame(4, 2)));
}

TEST_P(EveryFormat, IsReadUpToACutAtAnyByte) {
  const auto [bytes, ends] = trajectory(3);
  // The cut must leave something of the third frame, other than a repeated CSV header.
  const std::size_t first = GetParam() == "csv" ? bytes.find('\n', ends[1]) + 2 : ends[1] + 1;
  for (std::size_t cut = first; cut + 1 < ends[2]; ++cut) {
    const Contents reading = read_all(name, bytes.substr(0, cut));
    EXPECT_TRUE(same(reading.frames.at(1), sample_frame(1, 2))) << cut;
    if (reading.frames.size() == 3) {
      EXPECT_EQ(reading.frames[2].positions, sample_frame(2, 2).positions) << cut;
    } else {
      EXPECT_THAT(reading.warnings, HasSubstr("cut short")) << cut;
    }
  }
  EXPECT_THAT(refusal(name, bytes.substr(0, ends[0] - 40)), HasSubstr(name));
}

TEST_P(EveryFormat, AcceptsOrRefusesEveryMutation) {
  const std::string original = trajectory(2).first;
  const std::vector<std::string> insertions{"\n", ",", ";",     " ",   "\"",  "-",
                                            "9",  "#", "1e308", "nan", "\xFF"};
  std::mt19937 random(2);
  int accepted = 0;
  constexpr int mutants = 1000;
  for (int mutant = 0; mutant < mutants; ++mutant) {
    std::string bytes = original;
    for (int edits = 1 + mutant % 3; edits > 0; --edits) {
      const std::size_t at = random() % bytes.size();
      if (GetParam() == "gsd" || mutant % 2 == 0) {
        bytes[at] = static_cast<char>(random());
      } else {
        bytes.replace(at, random() % 4, insertions[random() % insertions.size()]);
      }
    }
    std::filesystem::remove(path);  // Overwriting makes some file systems flush.
    accepted += read_or_refuse(format_by_extension(path).value(), save(path, bytes)) ? 1 : 0;
  }
  EXPECT_GT(accepted, 0);
  EXPECT_LT(accepted, mutants);
}

INSTANTIATE_TEST_SUITE_P(Files, EveryFormat, testing::Values("gsd", "xyz", "lammpstrj", "csv"),
                         [](const auto& test) { return test.param; });

TEST(AnyFile, TakesASlightTiltForRounding) {
  const std::string atoms = "ITEM: NUMBER OF ATOMS\n1\nITEM: BOX BOUNDS ";
  for (const std::string& text : std::vector<std::string>{
           atoms + "xy xz yz pp pp pp\n-0.0005 8 -0.0005\n0 8 0\n0 1 0\nITEM: ATOMS x y\n1 2\n",
           atoms + "abc origin\n8 0 0 0\n0.0005 8 0 0\n0 0 1 0\nITEM: ATOMS x y\n1 2\n",
           "Disks\n1 atoms\n0 8 xlo xhi\n0 8 ylo yhi\n-0.0005 0 0 xy xz yz\nAtoms\n1 1 1 2 0\n",
           "1\nLattice=\"8 0 0 0.0005 8 0 0 0 1\"\nA 1 2 0\n", "x,y,Lx,xy\n1,2,8,-0.0005\n"}) {
    const Contents reading = read_all("a.txt", text);
    EXPECT_TRUE(same(reading.frames.at(0), {.box = 8, .positions = {{1, 2}}})) << text;
    EXPECT_THAT(reading.warnings, HasSubstr("tilt of 0.0005")) << text;
  }
  EXPECT_THAT(refusal("a.csv", "x,y,Lx,xy\n1,2,8,-0.001\n"), HasSubstr("tilted"));
}

TEST(AnyFile, IsRefusedWithItsCause) {
  EXPECT_THAT(refusal("a.csv", ""), HasSubstr("empty"));
  EXPECT_THAT(refusal("a.xyz.gz", "\x1F\x8B\x08"), HasSubstr("gzip data is damaged"));
  EXPECT_THAT(refusal("a.xyz.bz2", "BZh91AY"), HasSubstr("compressed"));
  EXPECT_THAT(refusal("a.gsd", "x,y\n1,2\n3,4\n"), HasSubstr("not a GSD file"));
  EXPECT_THAT(refusal("a.csv", "x,y\n1,2\n", -1), HasSubstr("--box must be"));
  EXPECT_THAT(refusal("a.csv", "x,y\n1,2e20\n", 10), HasSubstr("past the limit"));
  EXPECT_THAT(message_of([] { exported("a.pdb", sample_frame(0)); }), HasSubstr(".lammpstrj"));
}

}  // namespace
}  // namespace activedisks
