#include "tests/io/sample_frames.hpp"

namespace activedisks {
namespace {

TEST(Xyz, TakesPlainAndExtendedFiles) {
  const char* in_brackets =
      "2\nLattice=[[10, 0, 0], [0, 10, 0], [0, 0, 1]] Origin=\"-5 -5 0\" pbc=[T, T, F] "
      "Properties=stress:R:6:species:S:1:pos:R:3\n"
      "0 0 0 0 0 0 A -3.5 -2.75 0\n0 0 0 0 0 0 A -2 -1 0\n";
  for (const char* text : {
           "2\n\nA 1.5 2.25 0\nA 3 4 0\n",
           "A title\n\n2\n\ncomment\n\nA 1.5 2.25 0\n\nA 3 4 0\n\n",
           "2\r\n# comment\r\n1\t1,5\t2,25\t0\r\n1\t3\t4\t0",
           "2;;;\n;;;\nA;1,5;2,25;0\nA;3;4;0\n",
           "2\ncomment\nA,1.5,2.25,0\nA,3,4,0\n",
           "2\n10 10\n1.5 2.25\n3 4\n",
           "2\n\n1.5 2.25 0.5\n3 4 0.5\n",
           "2\n\nA 1.5 2.25\nA 3 4\n",
           "2\nlattice = '10 0 0 0 10 0 0 0 0' PROPERTIES=id:I:1:pos:R:2\n2 3 4\n1 1.5 2.25\n",
           "2\nProperties=:species:S:1:pos:R:2:\n1 1.5 2.25\n1 3 4\n",
           "2\nnote=\"was Lattice='1 0 0 0 1 0 0 0 1' Properties=id:I:1\"\nA 1.5 2.25 0\nA 3 4 0\n",
           in_brackets,
       }) {
    const Contents reading = read_all("a.xyz", text, 10);
    EXPECT_TRUE(same(reading.frames.at(0), {.box = 10, .positions = {{1.5, 2.25}, {3, 4}}}))
        << text;
    EXPECT_EQ(reading.warnings, "") << text;
  }
}

TEST(Xyz, FindsTheTimeInTheComment) {
  for (const char* comment :
       {"Atoms. Timestep: 50", "Time=50.0", "Time=0.25 step=50",
        R"(comment="continued from step=7" step=50)", R"(step=50 comment="from timestep=7")",
        R"(a='from step=7' b={ step=8 } c = [ step=9 ] step=50)", R"("from step=7" step=50)",
        R"(a="the \"old\" step=7" b="the ""old"" step=8" c="" step=50)",
        R"(a='Bob's step=7' step=50)", "Bob's run, step=50, of the 90's", "a 5\" disk, step=50",
        R"("run 3, step=50",,)"}) {
    const std::string text = std::string("1\n") + comment + "\nA 1 2 0\n";
    EXPECT_EQ(read_all("a.xyz", text, 10).frames.at(0).time, 50U) << comment;
  }
}

TEST(Xyz, IsNoTableThoughItsCommentMentionsXAndY) {
  const char* text = "1\nLattice=\"10 0 0 0 10 0 0 0 1\" view=\"the x y plane\"\nA 1 2 0\n";
  EXPECT_TRUE(same(read_all("a.txt", text).frames.at(0), {.box = 10, .positions = {{1, 2}}}));
}

TEST(Xyz, FindsTheWallsWithOrWithoutALattice) {
  const std::vector<std::pair<std::string, const char*>> cases{
      {R"(Lattice="10 0 0 0 10 0 0 0 1" pbc="F T T")", "y"},
      {R"(pbc="T F F")", "x"},
      {"pbc=F", "none"},
      {R"(note="was pbc=F")", "xy"}};
  for (const auto& [comment, axes] : cases) {
    const Contents reading = read_all("a.xyz", "1\n" + comment + "\nA 1 2 0\n", 10);
    EXPECT_STREQ(reading.frames.at(0).periodic.name(), axes) << comment;
  }
}

TEST(Xyz, NamesTheLineAndTheCause) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"1\nLattice=\"10 0 0 2 10 0 0 0 1\"\nA 1 2 0\n", "line 2: the box is tilted"},
      {"1\nLattice=\"10 10\"\nA 1 2 0\n", "line 2: expected 9 numbers"},
      {"1\nProperties=pos:R:99999999999\n1 2 0\n", "line 2: Properties must list"},
      {"2\n\nA 1 2 0\nA 3 4 5\n", "line 4: z ranges"},
      {"2\n\nA 1 2 0\nA 3 4\n", "line 4: expected 4 columns"},
      {"1\n\nA 1 2 0\nA 3 4 0\n", "line 4: expected the number of disks"},
      {"3\n\nA 1 2 0\nA 3 4 0\n", "claims 3 disks, but the file ends after 2"},
      {"900000000\n\nA 1 2 0\n", "line 1: the header claims 900000000 disks"},
      {"-1\n\nA 1 2 0\n", "line 1: expected the number of disks"},
      {"0\n\n", "no disks"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(refusal("a.xyz", text, 10), HasSubstr(cause));
  EXPECT_THAT(refusal("a.xyz", "1\n\nA 1 2 0\n"), HasSubstr("--box"));
}

TEST(Xyz, DropsALastFrameThatEndsInsideANumber) {
  const std::string frame = "2\nTime=0\nA 1.25 2.25\nA 3.25 4.25\n";
  const std::string cut = frame.substr(0, frame.size() - 2);
  EXPECT_EQ(read_all("a.xyz", frame + cut + "5", 10).frames.size(), 2U);
  EXPECT_EQ(read_all("a.xyz", frame + cut, 10).frames.size(), 1U);
  EXPECT_THAT(read_all("a.xyz", cut, 10).warnings, HasSubstr("last number is incomplete"));
}

}  // namespace
}  // namespace activedisks
