#pragma once

#include <optional>

#include "picture/lettering.hpp"
#include "picture/raster.hpp"

namespace activedisks {

/// A rectangle of pixels, closed at the top left and open at the bottom right.
struct Panel {
  int left;
  int top;
  int right;
  int bottom;

  /// Draws a line along its inner edge.
  void outline(int y, std::span<Rgb> pixels, int thickness) const;
};

/// A round length, in the lower left corner of a panel that shows `diameters` from side to side.
class ScaleBar {
 public:
  ScaleBar(Panel within, double diameters, double unit);
  explicit ScaleBar(const View& whole)
      : ScaleBar({0, 0, whole.width(), whole.height()}, whole.width() / whole.scale(),
                 label_unit(whole)) {}

  void draw_over(int y, std::span<Rgb> pixels) const;

 private:
  double unit_;
  /// In units.
  double length_;
  Panel panel_;
  Lettering label_;
};

/// A frame's time, in the upper left corner.
class ClockFace {
 public:
  ClockFace(std::uint64_t time, double unit);

  void draw_over(int y, std::span<Rgb> pixels) const;

 private:
  double unit_;
  Panel panel_;
  Lettering label_;
};

/// For a view too wide to show disks: its middle, magnified, in the upper right corner, with its
/// own scale bar.
class Inset {
 public:
  /// Empty if the view shows disks already, or is too small to spare the room.
  static std::optional<Inset> of(const View& view, const Snapshot& snapshot,
                                 std::span<const Rgb> colours);

  void draw_over(int y, std::span<Rgb> pixels);

 private:
  Inset(const View& whole, const View& detail, Raster raster);

  int line_;
  Panel panel_;
  /// The part of the view that it magnifies.
  Panel source_;
  Raster raster_;
  ScaleBar detail_bar_;
};

}  // namespace activedisks
