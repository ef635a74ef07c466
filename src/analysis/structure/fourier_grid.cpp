#include "analysis/structure/fourier_grid.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/parallel.hpp"

namespace activedisks::structure {
namespace {

Box padded_box(const Snapshot& snapshot) {
  const Box sides = snapshot.sides();
  const auto padded = [&](double Vec2::*axis) {
    const auto [low, high] = std::ranges::minmax(snapshot.positions, {}, axis);
    return std::max(high.*axis - low.*axis, sides.shorter()) + sides.shorter() / 2;
  };
  return {snapshot.periodic.x ? sides.x : padded(&Vec2::x),
          snapshot.periodic.y ? sides.y : padded(&Vec2::y)};
}

int points_along(double aspect, std::size_t disks) {
  const auto count = static_cast<double>(disks);
  const double wanted = std::min(std::sqrt(2 * count * aspect), count / 4);
  return static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::max(wanted, 8.0))));
}

/// Transforms lines of `length` points, and writes them with the two axes exchanged.
void transform_and_turn(std::span<EightPoints> lines, int length, std::span<EightPoints> turned) {
  const Fourier fourier(length);
  const std::size_t width = 8 * lines.size() / length;
  run_tasks(width / 8, lines.size(), [&](std::size_t block) {
    const std::span<EightPoints> waves = lines.subspan(block * length, length);
    fourier(waves);
    for (int k = 0; k < length; ++k) {
      const EightPoints& wave = waves[fourier.place_of(k)];
      EightPoints* const out = &turned[k / 8 * width + 8 * block];
      for (std::size_t lane = 0; lane < 8; ++lane) {
        out[lane].real[k % 8] = wave.real[lane];
        out[lane].imaginary[k % 8] = wave.imaginary[lane];
      }
    }
  });
}

}  // namespace

FourierGrid::FourierGrid(const Snapshot& snapshot)
    : snapshot_(snapshot),
      box_(padded_box(snapshot)),
      size_{points_along(box_.aspect(), snapshot.positions.size()),
            points_along(1 / box_.aspect(), snapshot.positions.size())},
      values_(static_cast<std::size_t>(size_.x / 8) * size_.y),
      turned_(values_.size()) {}

void FourierGrid::transform_both_axes() {
  transform_and_turn(values_, size_.y, turned_);
  transform_and_turn(turned_, size_.x, values_);
}

void FourierGrid::transform(std::span<const std::complex<float>> by_disk) {
  std::ranges::fill(values_, EightPoints{});
  const Vec2 scale{size_.x / box_.x, size_.y / box_.y};
  for (std::size_t disk = 0; disk < by_disk.size(); ++disk) {
    const Vec2 r = wrap(snapshot_.positions[disk], box_);
    const std::size_t x = static_cast<int>(scale.x * r.x) & (size_.x - 1);
    const std::size_t y = static_cast<int>(scale.y * r.y) & (size_.y - 1);
    EightPoints& eight = values_[x / 8 * size_.y + y];
    eight.real[x % 8] += by_disk[disk].real();
    eight.imaginary[x % 8] += by_disk[disk].imag();
  }
  transform_both_axes();
}

void FourierGrid::correlate(std::span<const std::complex<float>> by_disk) {
  transform(by_disk);
  const float each = 1 / static_cast<float>(8 * values_.size());
  for (EightPoints& eight : values_) {
    for (std::size_t lane = 0; lane < 8; ++lane) {
      eight.real[lane] = each * eight.real[lane] * eight.real[lane] +
                         each * eight.imaginary[lane] * eight.imaginary[lane];
    }
    eight.imaginary = {};
  }
  transform_both_axes();
}

}  // namespace activedisks::structure
