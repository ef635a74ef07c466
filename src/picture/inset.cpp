#include "picture/inset.hpp"

#include <fmt/format.h>

namespace activedisks {
namespace {

/// In the labels' units.
constexpr double padding = 4;
constexpr double bar_thickness = 2.5;

/// In pixels.
constexpr double legible_diameter = 4;
constexpr double magnified_diameter = 9;
constexpr int smallest_inset = 120;
constexpr double inset_share = 0.42;

/// The greatest of 1, 2, 5, 10, … that is no more than `most`.
double round_length(double most) {
  const double decade = std::pow(10, std::floor(std::log10(most)));
  return decade * (most >= 5 * decade ? 5 : most >= 2 * decade ? 2 : 1);
}

Panel top_right_of(const View& whole, int side) {
  const auto gap = static_cast<int>(padding * label_unit(whole));
  return {whole.width() - gap - side, gap, whole.width() - gap, gap + side};
}

Panel middle_of(const View& whole, double diameters) {
  const auto half = static_cast<int>(std::lround(diameters * whole.scale() / 2));
  const Vector2<int> centre{whole.width() / 2, whole.height() / 2};
  return {centre.x - half, centre.y - half, centre.x + half, centre.y + half};
}

}  // namespace

void Panel::outline(int y, std::span<Rgb> pixels, int thickness) const {
  if (y < top || y >= bottom) return;
  const bool across = y < top + thickness || y >= bottom - thickness;
  for (int x = left; x < right; ++x) {
    if (across || x < left + thickness || x >= right - thickness) pixels[x] = label_ink;
  }
}

ScaleBar::ScaleBar(Panel within, double diameters, double unit) : unit_(unit) {
  const double shown = round_length(diameters / 4);
  const std::string text = fmt::format("{:g} s", shown);
  length_ = shown / diameters * (within.right - within.left) / unit;
  label_.write(text, {padding, 2 * padding + bar_thickness});

  const Vec2 size{std::max(length_, Lettering::width(text)) + 2 * padding,
                  3 * padding + bar_thickness + Lettering::height};
  const auto gap = static_cast<int>(padding * unit);
  const auto pixels = vector_cast<int>(unit * size);
  panel_ = {within.left + gap, within.bottom - gap - pixels.y, within.left + gap + pixels.x,
            within.bottom - gap};
}

void ScaleBar::draw_over(int y, std::span<Rgb> pixels) const {
  if (y < panel_.top || y >= panel_.bottom) return;
  for (int x = panel_.left; x < std::min<int>(panel_.right, pixels.size()); ++x) {
    const Vec2 point = 1 / unit_ * Vec2{x + 0.5 - panel_.left, panel_.bottom - y - 0.5};
    const Vec2 on_bar = point - Vec2{padding, padding};
    const double depth =
        std::min({on_bar.x, on_bar.y, length_ - on_bar.x, bar_thickness - on_bar.y});
    pixels[x] = label_.over(mix(paper_white, label_ink, depth * unit_ + 0.5), point, unit_);
  }
}

ClockFace::ClockFace(std::uint64_t time, double unit) : unit_(unit) {
  const std::string text = fmt::format("t = {}", time);
  label_.write(text, {padding, padding});
  const auto gap = static_cast<int>(padding * unit);
  const auto pixels = vector_cast<int>(
      unit * Vec2{Lettering::width(text) + 2 * padding, Lettering::height + 2 * padding});
  panel_ = {gap, gap, gap + pixels.x, gap + pixels.y};
}

void ClockFace::draw_over(int y, std::span<Rgb> pixels) const {
  if (y < panel_.top || y >= panel_.bottom) return;
  for (int x = panel_.left; x < std::min<int>(panel_.right, pixels.size()); ++x) {
    const Vec2 point = 1 / unit_ * Vec2{x + 0.5 - panel_.left, panel_.bottom - y - 0.5};
    pixels[x] = label_.over(paper_white, point, unit_);
  }
}

std::optional<Inset> Inset::of(const View& view, const Snapshot& snapshot,
                               std::span<const Rgb> colours) {
  const auto side = static_cast<int>(inset_share * std::min(view.width(), view.height()));
  // In a dilute system it must be wide enough to hold some disks, which it then draws enlarged.
  const double spacing = mean_spacing(snapshot);
  const double diameters = std::max(side / magnified_diameter, 12 * spacing);
  if (2 * view.radius() >= legible_diameter || side < smallest_inset ||
      side < 2 * diameters * view.scale()) {
    return std::nullopt;
  }
  const Vec2 corner = view.centre() - Vec2{diameters / 2, diameters / 2};
  const View detail(snapshot,
                    {.crop = Crop{corner.x, corner.y, diameters, diameters}, .pixels = side});
  return Inset(view, detail, Raster(detail, snapshot, colours));
}

Inset::Inset(const View& whole, const View& detail, Raster raster)
    : line_(static_cast<int>(label_unit(whole))),
      panel_(top_right_of(whole, detail.width())),
      source_(middle_of(whole, detail.width() / detail.scale())),
      raster_(std::move(raster)),
      detail_bar_(panel_, detail.width() / detail.scale(), label_unit(whole)) {}

void Inset::draw_over(int y, std::span<Rgb> pixels) {
  source_.outline(y, pixels, line_);
  if (y >= panel_.top && y < panel_.bottom)
    raster_.draw_row(y - panel_.top, pixels.subspan(panel_.left));
  panel_.outline(y, pixels, line_);
  detail_bar_.draw_over(y, pixels);
}

}  // namespace activedisks
