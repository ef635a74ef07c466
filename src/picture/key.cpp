#include "picture/key.hpp"

#include <fmt/format.h>

#include <string>

namespace activedisks {
namespace {

constexpr double key_margin = 4;
constexpr double wheel_radius = 16;
constexpr Vec2 bar_size{72, 6};

}  // namespace

Key::Key(const View& view, Colouring colouring, double full_scale)
    : colouring_(colouring), unit_(label_unit(view)) {
  const bool is_bar = colouring == Colouring::mobility;
  const Vec2 content = is_bar ? bar_size + Vec2{0, Lettering::height + key_margin}
                              : Vec2{2 * wheel_radius, 2 * wheel_radius};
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
  if (!is_bar) return;

  const std::string label = fmt::format("{:g}", full_scale);
  labels_.write("0", {key_margin, key_margin});
  labels_.write(label, {key_margin + bar_size.x - Lettering::width(label), key_margin});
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
    } else {
      pixels[x] = colouring_ == Colouring::mobility ? bar_at(point) : wheel_at(point);
    }
  }
}

}  // namespace activedisks
