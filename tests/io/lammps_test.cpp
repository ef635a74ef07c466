#include "tests/io/sample_frames.hpp"

namespace activedisks {
namespace {

/// A frame of two disks.
std::string dump(const std::string& atoms, int time = 0,
                 const std::string& bounds = "pp pp pp\n-2 6\n1 9\n-0.5 0.5") {
  return "ITEM: TIMESTEP\n" + std::to_string(time) +
         "\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS " + bounds + "\nITEM: ATOMS " + atoms + "\n";
}

TEST(Lammps, TakesEveryKindOfColumnInABoxOffCentre) {
  const Snapshot wrapped{.box = 8, .positions = {{1, 2}, {6, 4}}};
  const Snapshot unwrapped{.box = 8, .positions = {{1, 2}, {30, -4}}, .unwrapped = true};
  const std::vector<std::pair<const char*, Snapshot>> cases{
      {"id type x y z\n9 1 4 5 0\n3 1 -1 3 0", wrapped},
      {"id type xs ys zs\n9 1 0.75 0.5 0.5\n3 1 0.125 0.25 0.5", wrapped},
      {"Y c_x[1] X ID\n5 7 4 9\n3 7 -1 3", wrapped},
      {"id;x;y\n9;4,0;5\n\n3;-1;3", wrapped},
      {"id x y ix iy\n9 4 5 3 -1\n3 -1 3 0 0", unwrapped},
      {"id xs ys ix iy\n9 0.75 0.5 3 -1\n3 0.125 0.25 0 0", unwrapped},
      {"id xu yu\n9 28 -3\n3 -1 3", unwrapped},
      {"id xsu ysu\n9 3.75 -0.5\n3 0.125 0.25", unwrapped},
  };
  for (const auto& [atoms, expected] : cases) {
    const Contents reading = read_all("a.lammpstrj", dump(atoms));
    EXPECT_TRUE(same(reading.frames.at(0), expected)) << atoms;
    EXPECT_EQ(reading.warnings, "") << atoms;
  }
}

TEST(Lammps, TakesEveryKindOfHeader) {
  for (const char* bounds : {"\n-2 6\n1 9\n0 0", "xy xz yz pp pp ff\n-2 6 0\n1 9 0\n0 1 0",
                             "abc origin pp pp pp\n8 0 0 -2\n0 8 0 1\n0 0 1 -0.5"}) {
    const Contents reading = read_all("a.txt", "A title\nITEM: UNITS\nlj\nITEM: TIME\n0.25\n" +
                                                   dump("x y\n-1 3\n4 5", 50, bounds));
    EXPECT_TRUE(same(reading.frames.at(0), {8, 50, {{1, 2}, {6, 4}}})) << bounds;
    EXPECT_EQ(reading.warnings, "") << bounds;
  }
}

TEST(Lammps, FindsTheWalls) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"pp ff pp\n0 8\n0 8\n0 1", "x"},
      {"fs pp\n0 8\n0 8\n0 1", "y"},
      {"xy xz yz mm ff pp\n0 8 0\n0 8 0\n0 1 0", "none"},
      {"abc origin ff pp pp\n8 0 0 0\n0 8 0 0\n0 0 1 0", "y"},
  };
  for (const auto& [bounds, axes] : cases) {
    EXPECT_STREQ(read_all("a.dump", dump("x y\n1 2\n3 4", 0, bounds)).frames.at(0).periodic.name(),
                 axes)
        << bounds;
  }
}

TEST(Lammps, TakesADataFileWhoseBoxIsGivenByItsEdges) {
  const auto data = [](const std::string& b) {
    return "Disks\n\n1 atoms\n1 atom types\n\n8 0 0 avec\n" + b +
           " bvec\n0 0 1 cvec\n-2 1 -0.5 abc origin\n\nAtoms # atomic\n\n1 1 4 5 0\n";
  };
  EXPECT_TRUE(same(read_all("a.data", data("0 6 0")).frames.at(0),
                   {.box = 8, .positions = {{6, 4}}, .box_y = 6}));
  EXPECT_THAT(refusal("a.data", data("2 6 0")), HasSubstr("tilted"));
  EXPECT_EQ(read_all("a.txt", "2 essais faits avec\nx,y\n1,2\n", 8).frames.size(), 1U);
}

TEST(Lammps, NamesTheLineAndTheCause) {
  const std::string rows = "x y\n1 2\n3 4";
  const std::vector<std::pair<std::string, const char*>> cases{
      {dump(rows, 0, "xy xz yz pp pp pp\n0 9 1\n0 8 0\n0 1 0"), "line 8: the box is tilted"},
      {dump(rows, 0, "xy xz yz pp pp pp\n0 8 0\n0 8 0\n0 1 1"), "line 8: the box is tilted"},
      {dump("x y z\n1 2 0\n3 4 0.3"), "line 11: z ranges"},
      {dump("x y\n1 2\n-nan 4"), "line 11: column 1"},
      {dump("id type\n1 2\n3 4"), "the columns are called id, type, and none is known as x or y"},
      {dump(rows, 0, "pp wall pp\n0 8\n0 8\n0 1"), "line 5: \"wall\" is no boundary flag"},
      {dump(rows + "\n5 6"), "line 12: expected ITEM: TIMESTEP"},
      {"ITEM: NUMBER OF ATOMS\n900000000\n", "line 2: the header claims 900000000 disks"},
      {"ITEM: NUMBER OF ATOMS\n1000000001\n", "limit of 1e9"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(refusal("a.dump", text), HasSubstr(cause));
}

TEST(Lammps, TellsUnwrappedMotionFromWrapped) {
  // Returns how far the first disk moves along x.
  const auto follow = [](const char* rows, bool guesses) {
    const std::string columns = "id x y ix iy\n";
    const Contents reading =
        read_all("a.dump", dump(columns + "1 5.9 5 0 0\n2 0 2 1 0") + dump(columns + rows, 10));
    EXPECT_EQ(reading.warnings.find("nearest image") != std::string::npos, guesses) << rows;
    EXPECT_TRUE(reading.frames.at(1).unwrapped) << rows;
    return reading.frames[1].positions[0].x - reading.frames[0].positions[0].x;
  };
  EXPECT_NEAR(follow("1 5.8 5 0 0\n2 0 2 1 0", false), -0.1, 1e-12);
  EXPECT_NEAR(follow("1 -1.9 5 1 0\n2 0 2 1 0", false), 0.2, 1e-12);
  EXPECT_NEAR(follow("1 -1.9 5 0 0\n2 0 2 4 -2", false), -7.8, 1e-12);
  EXPECT_NEAR(follow("1 -1.9 5 0 0\n2 0 2 1 0", true), 0.2, 1e-12);
  EXPECT_NEAR(follow("1 5.8 5 0 0\n3 0 2 1 0", false), -0.1, 1e-12);
  EXPECT_FALSE(read_all("a.dump", dump("xu yu\n1 2\n30 4")).frames[0].unwrapped);
}

TEST(Lammps, MeasuresLengthsInDiameters) {
  const Contents equal = read_all("a.dump", dump("x y radius\n-1 3 1\n4 5 1"));
  EXPECT_TRUE(same(equal.frames[0], {.box = 4, .positions = {{0.5, 1}, {3, 2}}}));
  EXPECT_THAT(equal.warnings, HasSubstr("diameter 2, so all lengths are divided"));

  const Contents mixed = read_all("a.dump", dump("x y diameter\n-1 3 1\n4 5 1.4"));
  EXPECT_EQ(mixed.frames[0].box, 8);
  EXPECT_EQ(mixed.frames[0].diameters, (std::vector{1.0, 1.4}));
  EXPECT_EQ(mixed.frames[0].species, (std::vector{Species::a, Species::b}));
}

}  // namespace
}  // namespace activedisks
