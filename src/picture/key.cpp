#include "picture/key.hpp"

#include <fmt/format.h>

#include <string>

namespace activedisks {
namespace {

constexpr double key_margin = 4;
constexpr double wheel_radius = 16;
constexpr Vec2 bar_size{72, 6};
/// From a disk, which is as tall as its label, to the label, and from the label to the next disk.
constexpr double label_indent = 11;
constexpr double entry_gap = 5;

}  // namespace

Key::Key(const View& view, Colouring colouring, double full_scale)
    : colouring_(colouring), unit_(label_unit(view)) {
  Vec2 content{2 * wheel_radius, 2 * wheel_radius};
  if (colouring == Colouring::mobility) {
    content = bar_size + Vec2{0, Lettering::height + key_margin};
    const std::string label = fmt::format("{:g}", full_scale);
    labels_.write("0", {key_margin, key_margin});
    labels_.write(label, {key_margin + bar_size.x - Lettering::width(label), key_margin});
  } else if (colouring == Colouring::species) {
    content = lay_out(species_colours, {"A", "B"});
  } else if (colouring == Colouring::voronoi) {
    content = lay_out(cell_colours, {"4-", "5", "6", "7", "8+"});
  }
  const auto panel = vector_cast<int>(unit_ * (content + Vec2{2 * key_margin, 2 * key_margin}));
  if (colouring == Colouring::cluster || 3 * panel.x > view.width() ||
      3 * panel.y > view.height()) {
    return;
  }
  const auto inset = static_cast<int>(unit_ * key_margin);
  right_ = view.width() - inset;
  bottom_ = view.height() - inset;
  left_ = right_ - panel.x;
  top_ = bottom_ - panel.y;
}

Vec2 Key::lay_out(std::span<const Rgb> colours, const std::vector<std::string_view>& labels) {
  double width = 0;
  for (std::size_t entry = 0; entry < labels.size(); ++entry) {
    swatches_.push_back({key_margin + width, colours[entry]});
    labels_.write(labels[entry], {key_margin + width + label_indent, key_margin});
    width += label_indent + Lettering::width(labels[entry]) + entry_gap;
  }
  return {width - entry_gap, Lettering::height};
}

Rgb Key::swatches_at(Vec2 point) const {
  constexpr double radius = Lettering::height / 2;
  Rgb colour = paper_white;
  for (const Swatch& swatch : swatches_) {
    const Vec2 offset = point - Vec2{swatch.left + radius, key_margin + radius};
    colour = mix(colour, swatch.colour, (radius - std::sqrt(dot(offset, offset))) * unit_ + 0.5);
  }
  return labels_.over(colour, point, unit_);
}

Rgb Key::wheel_at(Vec2 point) const {
  const Vec2 offset = point - Vec2{key_margin + wheel_radius, key_margin + wheel_radius};
  const double distance = std::sqrt(dot(offset, offset));
  if (colouring_ == Colouring::hexatic) {
    return mix(paper_white, order_colour(1 / wheel_radius * offset),
               (wheel_radius - distance) * unit_ + 0.5);
  }
  const double depth = std::min(wheel_radius - distance, distance - wheel_radius / 2);
  return mix(paper_white, direction_colour(offset), depth * unit_ + 0.5);
}

Rgb Key::bar_at(Vec2 point) const {
  const Vec2 on_bar = point - Vec2{key_margin, 2 * key_margin + Lettering::height};
  const double depth = std::min({on_bar.x, on_bar.y, bar_size.x - on_bar.x, bar_size.y - on_bar.y});
  const Rgb bar = mix(paper_white, magnitude_colour(on_bar.x / bar_size.x), depth * unit_ + 0.5);
  return labels_.over(bar, point, unit_);
}

void Key::draw_over(int y, std::span<Rgb> pixels) const {
  if (y < top_ || y >= bottom_) return;
  for (int x = left_; x < right_; ++x) {
    const Vec2 point = 1 / unit_ * Vec2{x + 0.5 - left_, bottom_ - y - 0.5};
    if (x == left_ || x == right_ - 1 || y == top_ || y == bottom_ - 1) {
      pixels[x] = quiet_grey;
    } else if (!swatches_.empty()) {
      pixels[x] = swatches_at(point);
    } else {
      pixels[x] = colouring_ == Colouring::mobility ? bar_at(point) : wheel_at(point);
    }
  }
}

}  // namespace activedisks
