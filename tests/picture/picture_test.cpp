#include "activedisks/picture.hpp"

#include <gmock/gmock.h>
#include <png.h>

#include <algorithm>
#include <array>
#include <numbers>
#include <random>
#include <set>
#include <sstream>
#include <system_error>

#include "activedisks/errors.hpp"
#include "picture/png_writer.hpp"
#include "tests/support/temporary_folder.hpp"

namespace activedisks {
namespace {

using Pixel = std::array<std::uint8_t, 3>;

Pixel pixel_of(Rgb colour) { return {colour.red, colour.green, colour.blue}; }
const Pixel white_pixel = pixel_of(paper_white);
const Pixel grey_pixel = pixel_of(quiet_grey);

int saturation(Pixel pixel) { return std::ranges::max(pixel) - std::ranges::min(pixel); }

/// A picture as written and read back.
struct Image {
  int width = 0;
  int height = 0;
  double scale = 0;
  std::vector<Pixel> pixels;

  explicit Image(const Snapshot& snapshot, const PictureOptions& options = {},
                 const Snapshot* earlier = nullptr) {
    const TemporaryFolder folder;
    write_picture(folder / "a.png", snapshot, options, earlier);
    png_image png{.version = PNG_IMAGE_VERSION};
    EXPECT_TRUE(png_image_begin_read_from_file(&png, (folder / "a.png").c_str()));
    width = static_cast<int>(png.width);
    height = static_cast<int>(png.height);
    scale = width / (options.crop ? options.crop->width : snapshot.box);
    pixels.resize(png.width * png.height);
    png.format = PNG_FORMAT_RGB;
    EXPECT_TRUE(png_image_finish_read(&png, nullptr, pixels.data(), 0, nullptr));
  }

  /// In diameters from the lower left corner.
  Pixel at(Vec2 r) const {
    return pixels.at(static_cast<int>(height - r.y * scale) * width +
                     static_cast<int>(r.x * scale));
  }

  /// The share of the picture that grey disks cover.
  double coverage() const {
    double ink = 0;
    for (const Pixel pixel : pixels) ink += 255 - pixel[0];
    return ink / (255 - quiet_grey.red) / static_cast<double>(pixels.size());
  }
};

/// Disks that touch no other, each near a site of a square lattice.
Snapshot gas(int side, double spacing) {
  std::mt19937_64 random(1);
  std::uniform_real_distribution<double> jitter(0, spacing - 1.2);
  Snapshot snapshot{.box = side * spacing};
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      snapshot.positions.push_back(
          {column * spacing + jitter(random), row * spacing + jitter(random)});
    }
  }
  return snapshot;
}

TEST(Picture, ADiskIsWhereItShouldBeWithASmoothEdge) {
  const Image image({.box = 10, .positions = {{2, 7}}});
  EXPECT_EQ(image.width, 640);
  EXPECT_EQ(image.height, 640);
  EXPECT_EQ(image.at({2, 7}), grey_pixel);
  EXPECT_NE(image.at({2.47, 7}), white_pixel);
  EXPECT_EQ(image.at({2.53, 7}), white_pixel);
  EXPECT_EQ(image.at({2, 3}), white_pixel);
  EXPECT_GT(std::set(image.pixels.begin(), image.pixels.end()).size(), 30);
}

TEST(Picture, ADiskOnACornerShowsInAllFour) {
  const Image image({.box = 10, .positions = {{-30, 50}}});
  for (const Vec2 corner : {Vec2{0.1, 0.1}, Vec2{9.9, 0.1}, Vec2{0.1, 9.9}, Vec2{9.9, 9.9}}) {
    EXPECT_EQ(image.at(corner), grey_pixel);
  }
}

TEST(Picture, InkEqualsThePackingFractionAtAnyResolution) {
  // From several disks a pixel to several pixels a disk.
  for (const int pixels : {40, 150, 210, 400, 1100}) {
    EXPECT_NEAR(Image(gas(100, 1.6), {.pixels = pixels}).coverage(),
                std::numbers::pi / 4 / 1.6 / 1.6, 0.002)
        << pixels;
  }
}

TEST(Picture, VeryDiluteDisksStayVisible) {
  EXPECT_EQ(Image({.box = 1e5, .positions = {{4e4, 4e4}}}).at({4e4, 4e4}), grey_pixel);
  EXPECT_GT(Image(gas(100, 90), {.pixels = 100}).coverage(), 0.2);
}

TEST(Picture, ACropMayCrossTheEdgeOfTheBox) {
  const Image image({.box = 10, .positions = {{1, 9}}}, {.crop = Crop{8, -2, 4, 2}, .pixels = 200});
  EXPECT_EQ(image.width, 200);
  EXPECT_EQ(image.height, 100);
  EXPECT_EQ(image.at({3, 1}), grey_pixel);
  EXPECT_EQ(image.at({1, 1}), white_pixel);
  EXPECT_EQ(Image(gas(3, 100), {.crop = Crop{0, 0, 300, 0.1}, .pixels = 16}).height, 1);
}

TEST(Picture, ClustersKeepOneHueAndLargeOnesStandOut) {
  Snapshot snapshot{.box = 20, .positions = {{5, 5}, {10, 5}, {11.05, 5}}};
  for (int link = 0; link < 12; ++link) snapshot.positions.push_back({15.5 + 1.05 * link, 12});
  const Image image(snapshot);
  const Pixel chain = image.at({15.5, 12});
  EXPECT_EQ(image.at({7.05, 12}), chain);
  EXPECT_EQ(image.at({5, 5}), grey_pixel);
  EXPECT_NE(image.at({10, 5}), grey_pixel);
  EXPECT_GT(saturation(chain), 2 * saturation(image.at({10, 5})));
  EXPECT_EQ(Image(snapshot, {.contact_gap = 0.01}).at({15.5, 12}), grey_pixel);

  // The dimer splits, which renumbers the chain, and the chain moves.
  snapshot.positions[2].x = 13;
  for (Vec2& r : snapshot.positions) r.y += 3;
  EXPECT_THAT(Image(snapshot).at({15.5, 15}), testing::Pointwise(testing::DoubleNear(4), chain));
}

TEST(Picture, DirectionsMatchTheWheelInTheKey) {
  const Snapshot snapshot{
      .box = 10, .positions = {{2, 8}, {5, 8}, {8, 8}}, .steps = {{0.1, 0}, {0, 0.01}, {0, 0}}};
  const Image image(snapshot, {.colouring = Colouring::direction, .pixels = 500});
  EXPECT_EQ(image.at({2, 8}), pixel_of(hue(0)));
  EXPECT_EQ(image.at({5, 8}), pixel_of(hue(0.25)));
  EXPECT_EQ(image.at({8, 8}), grey_pixel);
  const Vec2 wheel{9.52, 0.48};
  EXPECT_THAT(image.at(wheel + Vec2{0.25, 0}),
              testing::Pointwise(testing::DoubleNear(6), image.at({2, 8})));
  EXPECT_THAT(image.at(wheel + Vec2{0, 0.25}),
              testing::Pointwise(testing::DoubleNear(6), image.at({5, 8})));
}

TEST(Picture, MobilityFollowsDisksRoundTheBox) {
  const Snapshot earlier{
      .box = 10, .positions = {{2, 8}, {5, 8}, {8, 8}, {2, 5}}, .unwrapped = true};
  Snapshot later = earlier;
  later.positions[1].x += 30;
  const PictureOptions mobility{.colouring = Colouring::mobility};
  const Image image(later, mobility, &earlier);
  EXPECT_EQ(image.at({2, 8}), pixel_of(magnitude_colour(0)));
  EXPECT_EQ(image.at({5, 8}), pixel_of(magnitude_colour(1)));
  EXPECT_EQ(Image(earlier, mobility, &earlier).at({5, 8}), pixel_of(magnitude_colour(0)));
}

TEST(Picture, HexaticHueShowsHowACrystalIsTurned) {
  for (const double turns : {0.0, 0.25}) {
    Snapshot flower{.box = 10, .positions = {{5, 5}}};
    for (int petal = 0; petal < 6; ++petal) {
      const double angle = (petal + turns) * std::numbers::pi / 3;
      flower.positions.push_back({5 + std::cos(angle), 5 + std::sin(angle)});
    }
    EXPECT_EQ(Image(flower, {.colouring = Colouring::hexatic}).at({5, 5}), pixel_of(hue(turns)));
  }
}

TEST(Picture, VoronoiColourShowsTheSidesOfACell) {
  for (const int petals : {3, 5, 6, 7, 9}) {
    Snapshot flower{.box = 20, .positions = {{10, 10}}};
    for (int petal = 0; petal < petals; ++petal) {
      const double angle = 2 * petal * std::numbers::pi / petals;
      flower.positions.push_back({10 + 2 * std::cos(angle), 10 + 2 * std::sin(angle)});
    }
    EXPECT_EQ(Image(flower, {.colouring = Colouring::voronoi}).at({10, 10}),
              pixel_of(cell_colours[std::clamp(petals, 4, 8) - 4]));
  }
}

TEST(Picture, BadInputIsNamedAndWritesNothing) {
  const TemporaryFolder folder;
  const auto refuses = [&](const char* cause, const Snapshot& snapshot,
                           const PictureOptions& options, const Snapshot* earlier = nullptr) {
    EXPECT_THAT([&] { write_picture(folder / "a.png", snapshot, options, earlier); },
                testing::ThrowsMessage<InputError>(testing::HasSubstr(cause)));
  };
  const Snapshot four = gas(2, 3);
  const Snapshot nine = gas(3, 2);
  refuses("pixels", four, {.pixels = -1});
  refuses("pixels", four, {.pixels = 100'000});
  refuses("width", four, {.crop = Crop{0, 0, 7, 1}});
  refuses("height", four, {.crop = Crop{0, 0, 1, NAN}});
  refuses("corner", four, {.crop = Crop{INFINITY, 0, 1, 1}});
  refuses("gap", four, {.contact_gap = -1});
  refuses("step vectors", four, {.colouring = Colouring::direction});
  refuses("earlier frame", four, {.colouring = Colouring::mobility});
  refuses("same disks", four, {.colouring = Colouring::mobility}, &nine);
  refuses("unwrapped", four, {.colouring = Colouring::mobility}, &four);
  refuses("box", {.positions = {{0, 0}}}, {});
  refuses("one disk", {.box = 1}, {});
  refuses("finite", {.box = 1, .positions = {{NAN, 0}}}, {});
  EXPECT_TRUE(std::filesystem::is_empty(folder.path()));
}

TEST(Picture, AFailedWriteIsReported) {
  const TemporaryFolder folder;
  EXPECT_THROW(write_picture(folder / "missing/a.png", gas(2, 3)), std::system_error);

  struct FullDisk : std::streambuf {
  } full;
  std::ostream out(&full);
  out.exceptions(std::ios::badbit);
  EXPECT_THROW(write_png(out, 16, 16, [](int, std::span<Rgb>) {}), std::ios::failure);
}

TEST(Picture, MagnifiesTheMiddleWhenDisksAreTooSmallToSee) {
  const Snapshot large = gas(250, 2);
  const Image plain(large, {.pixels = 500});
  const Image marked(large, {.pixels = 500, .inset = true});
  // The inset is 210 pixels wide, 4 from the corner, and shows 12 spacings.
  const Image detail(large, {.crop = Crop{238, 238, 24, 24}, .pixels = 210});
  for (int y = 1; y < 150; ++y) {
    for (int x = 1; x < 209; ++x) {
      ASSERT_EQ(marked.pixels[(4 + y) * 500 + 286 + x], detail.pixels[y * 210 + x])
          << x << " " << y;
    }
    for (int x = 0; x < 280; ++x) ASSERT_EQ(marked.pixels[y * 500 + x], plain.pixels[y * 500 + x]);
  }
  // A bar of 100 diameters, at one pixel to each.
  const auto bar = std::span(marked.pixels).subspan(490 * 500, 500);
  EXPECT_EQ(std::ranges::count_if(bar, [](Pixel pixel) { return pixel[0] < 60; }), 100);

  const Snapshot small = gas(20, 2);
  EXPECT_EQ(Image(small, {.inset = true}).pixels, Image(small).pixels);
}

}  // namespace
}  // namespace activedisks
