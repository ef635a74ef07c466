#include "picture/raster.hpp"

#include <numeric>

namespace activedisks {
namespace {

/// Few enough for a band to stay in the cache.
constexpr int band_rows = 16;
/// Each by a thread of its own.
constexpr int bands_at_once = 8;
/// A disk of a smaller radius, in pixels, covers less than one and has no shape to show.
constexpr float speck_radius = 0.58F;
/// From this radius on there is room for a darker rim, which parts disks that touch.
constexpr float rimmed_radius = 4;

/// Without the call that std::floor makes on older processors.
int rounded_down(float coordinate) {
  const auto whole = static_cast<int>(coordinate);
  return whole - (static_cast<float>(whole) > coordinate ? 1 : 0);
}

/// Rounds down, and stays within [low, high].
int pixel_within(float coordinate, int low, int high) {
  return static_cast<int>(
      std::clamp(coordinate, static_cast<float>(low), static_cast<float>(high)));
}

}  // namespace

Raster::Raster(const View& view, const Snapshot& snapshot, std::span<const Rgb> colours)
    : backdrop_(view, snapshot),
      pieces_(piece_count(snapshot.positions.size())),
      width_(view.width()),
      height_(view.height()) {
  const std::size_t disks = snapshot.positions.size();
  run_tasks(pieces_.size(), disks, [&](std::size_t k) {
    pieces_[k] = sorted(view.spots(snapshot, colours, share(disks, k, pieces_.size())));
  });
  for (const Piece& piece : pieces_) {
    largest_radius_ = std::max(largest_radius_, piece.largest_radius);
    spot_count_ += piece.spots.size();
  }
  draw_bands(0);
}

/// A counting sort. Each band's entry moves from its end to its start as the band is filled.
Raster::Piece Raster::sorted(const std::vector<Spot>& spots) const {
  Piece piece{std::vector<Spot>(spots.size()), std::vector<std::size_t>(height_ / band_rows + 2)};
  std::vector<std::size_t>& starts = piece.band_starts;
  for (const Spot& spot : spots) ++starts[band_of(spot.y)];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (const Spot& spot : spots) piece.spots[--starts[band_of(spot.y)]] = spot;
  for (const Spot& spot : spots) piece.largest_radius = std::max(piece.largest_radius, spot.radius);
  return piece;
}

int Raster::band_of(float y) const { return pixel_within(y, 0, height_) / band_rows; }

void Raster::draw_row(int y, std::span<Rgb> pixels) {
  if (y < top_ || y >= top_ + band_rows * bands_at_once) draw_bands(y);
  backdrop_.draw_row(y, pixels.first(width_));
  for (int x = 0; x < width_; ++x) {
    const Ink& ink = ink_[(y - top_) * width_ + x];
    const float dilution = 1 / std::max(ink.coverage, 1.0F);
    const auto level = [&](float sum, float behind) {
      // The extra half rounds to the nearest level.
      return static_cast<std::uint8_t>(sum * dilution +
                                       (behind * (1 - ink.coverage * dilution) + 0.5F));
    };
    Rgb& pixel = pixels[x];
    pixel = {level(ink.red, pixel.red), level(ink.green, pixel.green), level(ink.blue, pixel.blue)};
  }
}

void Raster::draw_bands(int top) {
  top_ = top;
  const int bands = std::min(bands_at_once, (height_ - top + band_rows - 1) / band_rows);
  ink_.assign(bands * band_rows * width_, {});
  run_tasks(bands, spot_count_,
            [&](std::size_t band) { draw_band(top + static_cast<int>(band) * band_rows); });
}

void Raster::draw_band(int top) {
  const int first = band_of(static_cast<float>(top) - largest_radius_ - 1);
  const int last = band_of(static_cast<float>(top + band_rows) + largest_radius_ + 1);
  const float reach = largest_radius_ + 1;
  for (int band = first; band <= last; ++band) {
    // From the last disk to the first, however they are cut into pieces.
    for (std::size_t left = pieces_.size(); left > 0; --left) {
      const Piece& piece = pieces_[left - 1];
      for (std::size_t k = piece.band_starts[band]; k < piece.band_starts[band + 1]; ++k) {
        const Spot& spot = piece.spots[k];
        if (spot.y + reach < static_cast<float>(top) ||
            spot.y - reach > static_cast<float>(top + band_rows))
          continue;
        spot.radius < speck_radius ? draw_speck(spot, top) : draw_disk(spot, top);
      }
    }
  }
}

/// Shares the disk's area among the four nearest pixels.
void Raster::draw_speck(const Spot& spot, int top) {
  const float area = std::numbers::pi_v<float> * spot.radius * spot.radius;
  const auto left = rounded_down(spot.x - 0.5F);
  const auto upper = rounded_down(spot.y - 0.5F);
  const auto share = [](int pixel, float centre) {
    return 1 - std::abs(static_cast<float>(pixel) + 0.5F - centre);
  };
  const auto draw = [&](int x, int y) {
    if (x >= 0 && x < width_ && y >= top && y < top + band_rows)
      deposit(x, y, spot.colour, area * share(x, spot.x) * share(y, spot.y), 1);
  };
  draw(left, upper), draw(left + 1, upper), draw(left, upper + 1), draw(left + 1, upper + 1);
}

void Raster::draw_disk(const Spot& spot, int top) {
  // Coverage falls from 1 to 0 over one pixel. That adds π/12 to the area, which is taken off here.
  const float outer = std::sqrt(spot.radius * spot.radius - 1.0F / 12) + 0.5F;
  const float rim_start = outer - 1 - std::max(1.0F, spot.radius / 16);
  const float rim_darkening = spot.radius < rimmed_radius ? 0 : 0.25F;
  const int left = pixel_within(spot.x - outer + 0.5F, 0, width_);
  const int right = pixel_within(spot.x + outer + 0.5F, 0, width_);
  const int upper = pixel_within(spot.y - outer + 0.5F, top, top + band_rows);
  const int lower = pixel_within(spot.y + outer + 0.5F, top, top + band_rows);
  for (int y = upper; y < lower; ++y) {
    for (int x = left; x < right; ++x) {
      const Vector2<float> offset{static_cast<float>(x) + 0.5F - spot.x,
                                  static_cast<float>(y) + 0.5F - spot.y};
      const float distance = std::sqrt(dot(offset, offset));
      deposit(x, y, spot.colour, std::clamp(outer - distance, 0.0F, 1.0F),
              1 - rim_darkening * std::clamp(distance - rim_start, 0.0F, 1.0F));
    }
  }
}

inline void Raster::deposit(int x, int y, Rgb colour, float coverage, float brightness) {
  Ink& ink = ink_[(y - top_) * width_ + x];
  ink.red += coverage * brightness * static_cast<float>(colour.red);
  ink.green += coverage * brightness * static_cast<float>(colour.green);
  ink.blue += coverage * brightness * static_cast<float>(colour.blue);
  ink.coverage += coverage;
}

}  // namespace activedisks
