#include "picture/view.hpp"

#include <fmt/format.h>

#include "activedisks/errors.hpp"

namespace activedisks {
namespace {

void check_drawable(const Snapshot& snapshot) {
  for (const double side : {snapshot.sides().x, snapshot.sides().y}) {
    if (side >= 1e-6 && side <= 1e15) continue;
    throw InputError(fmt::format("a picture needs a box from 1e-6 to 1e15, not {}", side));
  }
  snapshot.check_kinds();
  if (snapshot.positions.empty()) throw InputError("a picture needs at least one disk");
  if (!std::ranges::all_of(snapshot.positions,
                           [](Vec2 r) { return std::isfinite(r.x) && std::isfinite(r.y); })) {
    throw InputError("a picture needs finite positions");
  }
}

Crop checked_window(const std::optional<Crop>& crop, Box box) {
  if (!crop) return {0, 0, box.x, box.y};
  if (!std::isfinite(crop->x) || !std::isfinite(crop->y)) {
    throw InputError(fmt::format("the crop's corner must be finite, not {},{}", crop->x, crop->y));
  }
  const auto fits = [](double side, double most) { return side >= 0.1 && side <= most; };
  if (!fits(crop->width, box.x) || !fits(crop->height, box.y)) {
    throw InputError(
        fmt::format("the crop's width and height must be from 0.1 to the box's {}, not {} and {}",
                    describe(box), crop->width, crop->height));
  }
  return *crop;
}

int longer_side(int requested, double diameters) {
  // Sixteen pixels to a diameter, within what a screen shows and is quick to compress.
  if (requested == 0) return 16 * static_cast<int>(std::clamp(diameters, 40.0, 100.0));
  if (requested < 16 || requested > 16384) {
    throw InputError(fmt::format("pixels must be from 16 to 16384, not {}", requested));
  }
  return requested;
}

/// One diameter, except at densities where that would show nothing.
double drawn_diameter(const Snapshot& snapshot, double pixel) {
  const double spacing = mean_spacing(snapshot);
  // Small disks grow to five pixels while they cover under a tenth of the picture. Below one pixel
  // they only tint it, and may cover three tenths.
  const double visible =
      std::max({1.0, std::min(5 * pixel, 0.35 * spacing), std::min(pixel, 0.6 * spacing)});
  // Far past close packing the lengths cannot be in diameters, and the disks would hide each other.
  return std::min(visible, 1.3 * spacing);
}

}  // namespace

double mean_spacing(const Snapshot& snapshot) {
  return std::sqrt(snapshot.sides().area() / static_cast<double>(snapshot.positions.size()));
}

View::View(const Snapshot& snapshot, const PictureOptions& options)
    : box_(snapshot.sides()), repeats_(snapshot.environment.periodic()) {
  check_drawable(snapshot);
  const Crop window = checked_window(options.crop, box_);
  const double diameters = std::max(window.width, window.height);
  corner_ = {repeats_.x ? wrap(window.x, box_.x) : window.x,
             repeats_.y ? wrap(window.y, box_.y) : window.y};
  scale_ = longer_side(options.pixels, diameters) / diameters;
  width_ = std::max(1, static_cast<int>(std::lround(window.width * scale_)));
  height_ = std::max(1, static_cast<int>(std::lround(window.height * scale_)));
  radius_ = scale_ * drawn_diameter(snapshot, 1 / scale_) / 2;
}

std::vector<Spot> View::spots(const Snapshot& snapshot, std::span<const Rgb> colours,
                              Range disks) const {
  const std::vector<Vec2>& positions = snapshot.positions;
  const Vec2 period{repeats_.x ? scale_ * box_.x : HUGE_VAL,
                    repeats_.y ? scale_ * box_.y : HUGE_VAL};
  std::vector<Spot> spots;
  spots.reserve(disks.size() + disks.size() / 16);
  for (std::size_t disk = disks.begin; disk < disks.end; ++disk) {
    const double radius = radius_ * snapshot.diameter_of(disk);
    const double reach = radius + 1;
    const Vec2 r = positions[disk] - corner_;
    const Vec2 centre =
        scale_ * Vec2{repeats_.x ? wrap(r.x, box_.x) : r.x, repeats_.y ? wrap(r.y, box_.y) : r.y};
    for (const double y : {centre.y - period.y, centre.y, centre.y + period.y}) {
      if (y < -reach || y > height_ + reach) continue;
      for (const double x : {centre.x - period.x, centre.x, centre.x + period.x}) {
        if (x < -reach || x > width_ + reach) continue;
        spots.push_back({static_cast<float>(x), static_cast<float>(height_ - y),
                         static_cast<float>(radius), colours[disk]});
      }
    }
  }
  return spots;
}

}  // namespace activedisks
