#pragma once

#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

/// Written as `< 0`, this would compare both halves of the number.
__device__ inline bool is_negative(std::int64_t number) {
  return __double2hiint(__longlong_as_double(number)) < 0;
}

/// The geometry of the trials. Only the code for two sizes pays for reading their marks.
template <bool two_sizes>
struct Sizes {
  /// Of the slots round a move's end that are searched.
  static constexpr std::uint32_t columns =
      window_for(two_sizes ? static_cast<std::int32_t>(max_diameter * diameter) : diameter);
  static constexpr int rows_at_once = two_sizes ? 1 : columns;
  static_assert(columns <= slot_overhang);
  /// A strip of 2^strip_bits ticks is wider than a disk.
  static constexpr int strip_bits = slot_bits + (two_sizes ? 2 : 1);

  SpeciesTable table;

  __device__ SpeciesTable species() const { return two_sizes ? table : SpeciesTable(); }
  __device__ std::int32_t range() const { return species().widest_contact(); }
  __device__ std::uint32_t rows() const { return window_for(range()); }

  __device__ static Point centre(Point stored) { return Marks::of(two_sizes).centre(stored); }
  __device__ std::int32_t contact(Point a, Point b) const {
    const Marks marks = Marks::of(two_sizes);
    return species().contact(marks.species(a), marks.species(b));
  }
  /// As `overlap`, but arranged as two multiply-adds and a sign.
  __device__ bool touch(Point a, Point b) const {
    const Point d = centre(a) - centre(b);
    const auto product = [](std::int64_t one, std::int64_t other) { return one * other; };
    if constexpr (two_sizes) {
      const std::int32_t least = contact(a, b);
      return is_negative(product(d.x, d.x) + product(d.y - least, d.y + least));
    } else {
      // The compiler would add a constant last, and on its own.
      const std::int32_t least = table.widest_contact();
      return is_negative(product(d.x, d.x) + (product(d.y, d.y) - product(least, least)));
    }
  }
};

}  // namespace activedisks::gpu
