#include "picture/key.hpp"

#include <fmt/format.h>

#include <string>

namespace activedisks {
namespace {

constexpr double key_margin = 4;
constexpr double wheel_radius = 16;
constexpr Vec2 bar_size{72, 6};
/// For one species: a disk as tall as its letter, and then the letter.
constexpr double entry_width = 20;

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
    content = {entry_width + 15, Lettering::height};
    labels_.write("A", {key_margin + 11, key_margin});
    labels_.write("B", {key_margin + 11 + entry_width, key_margin});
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

Rgb Key::species_at(Vec2 point) const {
  constexpr double radius = Lettering::height / 2;
  const int entry = point.x < key_margin / 2 + entry_width ? 0 : 1;
  const Vec2 offset = point - Vec2{key_margin + radius + entry * entry_width, key_margin + radius};
  const double depth = radius - std::sqrt(dot(offset, offset));
  return labels_.over(mix(paper_white, species_colours[entry], depth * unit_ + 0.5), point, unit_);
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
    } else if (colouring_ == Colouring::species) {
      pixels[x] = species_at(point);
    } else {
      pixels[x] = colouring_ == Colouring::mobility ? bar_at(point) : wheel_at(point);
    }
  }
}

}  // namespace activedisks
