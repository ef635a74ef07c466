#pragma once

#include <span>
#include <vector>

#include "picture/backdrop.hpp"

namespace activedisks {

/// Draws disks a few bands of rows at a time, so that memory does not follow the picture's area.
///
/// Each pixel sums the colours that cover it, weighted by area. Unlike painting one disk over
/// another, this does not depend on their order, and stays right with many disks to a pixel.
class Raster {
 public:
  Raster(const View& view, const Snapshot& snapshot, std::span<const Rgb> colours);

  /// Fills one row of the picture. It is fastest from the top down.
  void draw_row(int y, std::span<Rgb> pixels);

 private:
  struct Ink {
    float red = 0;
    float green = 0;
    float blue = 0;
    float coverage = 0;
  };

  /// The spots of a run of disks, ordered by the band that holds their centre.
  struct Piece {
    std::vector<Spot> spots;
    std::vector<std::size_t> band_starts;
    float largest_radius = 0;
  };

  Piece sorted(const std::vector<Spot>& spots) const;
  int band_of(float y) const;
  void draw_bands(int top);
  void draw_band(int top);
  void draw_speck(const Spot& spot, int top);
  void draw_disk(const Spot& spot, int top);
  void deposit(int x, int y, Rgb colour, float coverage, float brightness);

  Backdrop backdrop_;
  std::vector<Piece> pieces_;
  std::size_t spot_count_ = 0;
  float largest_radius_ = 0;
  int width_;
  int height_;
  int top_ = 0;
  std::vector<Ink> ink_;
};

}  // namespace activedisks
