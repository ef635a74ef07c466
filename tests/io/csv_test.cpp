#include "tests/io/sample_frames.hpp"

namespace activedisks {
namespace {

TEST(Csv, TakesTablesAsPeopleSaveThem) {
  for (const char* text : {
           "x,y\n1.5,2.25\n3,-4\n",
           "\uFEFFX;Y\r\n1,5;2,25\r\n;\r\n3;−4",
           "y\tx\n2.25\t1.5\n\n-4\t3\n",
           "\"x\",\"y\"\n\"1,5\",\"2,25\"\n\"3\",\"-4\"\n",
           "1.5, 2.25\n3, -4\n",
           "\x1B[1;32mx,y\x1B[0m\n1.5,2.25\n3,-4\n",
           "  0.15D+01   0.225D+01\n  0.30D+01  -0.400D+01\n",
           "1,5 2,25\n3 -4\n",
           "1.5,2.25,0\n3,-4,0\n",
           "1 1.5 2.25\n2 3 -4\n",
           "2\n1.5,2.25\n3,-4\n",
           "Final state of run 3\n1.5,2.25\n3,-4\n",
           "# x y\n1.5 2.25\n3 -4 # the last\n",
           "# positions x y in diameters\n1.5 2.25\n3 -4\n",
           "Run 3, 5 \xB5m beads\nN,2\n\nx (\xB5m),y (\xB5m),\n\xB5m,\xB5m,\n1.5,2.25,\n3,-4,\n",
           ",name,Position.X,Position.Y,note\n0,\"a, b\",1.5,2.25\n1,c,3,-4,last\n",
           "id,x,y\n17,3,-4\n5,1.5,2.25\n",
           "id,x,y\nB,1.5,2.25\nA,3,-4\n",
       }) {
    const Contents reading = read_all("a.csv", text, 10);
    ASSERT_EQ(reading.frames.size(), 1U) << text;
    EXPECT_TRUE(same(reading.frames[0], {.box = 10, .positions = {{1.5, 2.25}, {3, -4}}})) << text;
  }
}

TEST(Csv, TakesThousandsSeparatorsBesideADecimalMark) {
  for (const char* text : {"x,y\n\"1,234.5\",2\n", "x;y\n1.234,5;2\n", "x;y\n1\u202F234,5;2\n"}) {
    EXPECT_EQ(read_all("a.csv", text, 2000).frames[0].positions, (Points{{1234.5, 2}})) << text;
  }
}

TEST(Csv, NamesTheLineAndTheCause) {
  const std::vector<std::pair<const char*, const char*>> cases{
      {"x,y\n1,2\n3,nan\n", "a.csv, line 3: column 2 holds \"nan\""},
      {"inf,2\n3,4\n", "line 1: column 1 holds \"inf\""},
      {"x,y\n#N/A,2\n3,4\n", "line 2: column 1 holds \"#N/A\""},
      {"1.5,oops\n3,4\n", "line 1: \"1.5,oops\" is neither"},
      {"1.5,\n3,4\n", "line 1: \"1.5,\" is neither"},
      {"r,theta\n3,4\n", "line 1: the columns are called r, theta, and none is known as x or y"},
      {"Run 3\ntrack number\trow\tcolumn\tarea\n\n0\t1.5\t2\t9\n",
       "line 2: the columns are called track number, row, column, area, and"},
      {"# a b c d\n1 2 3 4\n", "line 1: the columns are called a, b, c, d, and"},
      {"name,x\nA,1\n", "the columns are called name, x, and none is known as y"},
      {"kind,x,height\nA,1,2\n", "none is known as y; name the coordinates with --columns"},
      {"x,y\n1,5,2,25\n", "line 2: expected 2 columns, but found 4; decimal commas"},
      {"1,5,2,25\n", "line 1: 4 columns without names are ambiguous"},
      {"x\ty\n1,500\t2\n", "line 2: \"1,500\" is ambiguous"},
      {"x;y\n1.234;2\n3,5;4\n", "line 3: \"3,5\" is ambiguous"},
      {"x,y,z\n1,2,0\n3,4,1\n", "line 3: z ranges from 0 to 1, so the frame is three-dim"},
      {"x,y,X\n1,2,3\n", "two columns are called \"X\""},
      {"id,x,y\n4,1,2\n5,3,4\n4,5,6\n", "line 4: id 4 was already used on line 2"},
      {"x,y,box\n1,2,10\n3,4,11\n", "line 3: the box is 11 here"},
      {"t,x,y\n0,1,2\n1,1,2\n0,3,4\n1,3,4\n", "line 4: time goes backwards"},
      {"x,y,time\n1.5,2,\"2,000\"\n", "line 2: \"2,000\" is ambiguous"},
      {"x;y;time\n1,5;2;2 000\n", "line 2: the time or frame is \"2 000\""},
      {"0,1\n1.5,2\n", "line 1: this may be a disk, or the column numbers"},
      {"x,y\n", "no rows under the header"},
  };
  for (const auto& [text, cause] : cases) EXPECT_THAT(refusal("a.csv", text, 10), HasSubstr(cause));
}

TEST(Csv, LeavesOutTotalsAndMeans) {
  for (const char* text : {
           "name,x,y\np,1.5,2.25\nq,3,4\nTotal,4.5,6.25\n",
           "id,x,y\n1,1.5,2.25\n2,3,4\n\nSum:,4.5,6.25\nAverage,2.25,3.125\n",
           "type;x;y\nA;1,5;2,25\nA;3;4\nTOTAL;4,5;6,25\n",
           "frame,x,y\n0,1.5,2.25\n0,3,4\nGrand Total,4.5,6.25\n",
           " ,Label,X,Y\n1,,1.5,2.25\n2,,3,4\n3,Mean,2.2,3.1\n4,SD,1,1.2\n5,Max,3,4\n",
       }) {
    const Contents reading = read_all("a.csv", text, 10);
    EXPECT_EQ(reading.frames.at(0).positions, (Points{{1.5, 2.25}, {3, 4}})) << text;
    EXPECT_THAT(reading.warnings, HasSubstr("totals or means are left out")) << text;
  }
  const char* disks = "id,type,x,y\nMax,average,1.5,2.25\nMin,large,3,4\n";
  EXPECT_EQ(read_all("a.csv", disks, 10).frames.at(0).positions.size(), 2U);
}

TEST(Csv, NeedsABoxFromSomewhere) {
  EXPECT_THAT(refusal("a.csv", "x,y\n1,2\n"), HasSubstr("--box"));
  const Contents both = read_all("a.csv", "x,y,box\n1,2,10\n", 12);
  EXPECT_EQ(both.frames[0].box, 10);
  EXPECT_THAT(both.warnings, HasSubstr("--box is ignored"));
}

TEST(Csv, CountsFramesWhereTimesAreFractions) {
  const Contents reading = read_all("a.csv", "t,x,y\n0,1,2\n2.5,1,3\n5,1,4\n", 10);
  ASSERT_EQ(reading.frames.size(), 3U);
  EXPECT_EQ(reading.frames[2].time, 2U);
  EXPECT_THAT(reading.warnings, HasSubstr("counted in units of 2.5"));
}

TEST(Csv, PrefersEditedPositionsToStaleUnwrappedOnes) {
  const Contents reading = read_all("a.csv", "x,y,xu,yu\n1.5,2,11.5,2\n7,4,13,4\n", 10);
  EXPECT_TRUE(same(reading.frames[0], {.box = 10, .positions = {{1.5, 2}, {7, 4}}}));
  EXPECT_THAT(reading.warnings, HasSubstr("disagree"));
}

TEST(Csv, TellsItsResolutionFromThePrintedDigits) {
  const auto resolution = [](const char* text) { return read_all("a.csv", text, 2000).resolution; };
  EXPECT_NEAR(resolution("1234.57,0.123457\n5,6.5\n"), 5e-3, 1e-4);
  EXPECT_NEAR(resolution("12.3457,0.1235\n"), 5e-5, 1e-6);
  EXPECT_NEAR(resolution("12.34567890,0.1\n"), 5e-9, 1e-12);
  EXPECT_NEAR(resolution("1.234567832946777344e+01,1.0e+00\n"), 12.3457 * 0x1p-24, 1e-9);
  EXPECT_EQ(resolution("12.345678901234567,1\n"), 0);
  EXPECT_EQ(resolution("1,1\n10.5,1\n"), 0);
}

}  // namespace
}  // namespace activedisks
