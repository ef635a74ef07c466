#pragma once

// What the host asks of the kernels. One launch serves many systems: each gives it a task, and each
// task gets a run of the launch's blocks.

#include <compare>
#include <cstdint>

#include "kernels/cuda/layout.hpp"

namespace activedisks::gpu {

/// The tasks of a launch, in device memory.
template <class Task>
struct Batch {
  const Task* tasks;
  /// The first block of each task. No block reaches the entries that pad it to its length.
  const std::uint32_t* firsts;
  /// A power of two.
  std::uint32_t length;
  std::uint32_t blocks;

  auto operator<=>(const Batch&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm.
};

/// For kernels that give a thread to each disk. The others give a cell a block of one warp.
inline constexpr std::uint32_t block_size = 128;

inline std::uint32_t blocks_for(std::uint64_t threads) {
  return static_cast<std::uint32_t>((threads + block_size - 1) / block_size);
}

/// Systems of one kind have the same sweep kernel, so they can share its launches.
struct SweepKind {
  enum class Cells : std::uint8_t { none, one, many };

  Cells cells;
  bool two_sizes;
  bool plain;

  static SweepKind of(const BoardView& view) {
    if (view.is_free()) return {Cells::none, false, view.is_plain()};
    if (view.board.is_one_cell()) return {Cells::one, view.species.has_two_sizes(), false};
    return {Cells::many, view.species.has_two_sizes(), view.is_plain()};
  }
  auto operator<=>(const SweepKind&) const = default;  // NOLINT(modernize-use-nullptr): likewise.
};

/// A copy between device memory and page-locked host memory, which a kernel can reach as well.
struct Transfer {
  static constexpr std::uint32_t words_per_thread = 8;

  Global<std::uint32_t> to;
  /// Null stands for zeros.
  Global<const std::uint32_t> from;
  std::uint64_t words;

  template <class T>
  static Transfer copying(T* to, const T* from, std::size_t count) {
    constexpr std::size_t word = sizeof(std::uint32_t);
    static_assert(sizeof(T) % word == 0);
    return {reinterpret_cast<std::uint32_t*>(to), reinterpret_cast<const std::uint32_t*>(from),
            count * sizeof(T) / word};
  }
  template <class T>
  static Transfer clearing(Global<T> array, std::size_t count) {
    return copying<T>(array, nullptr, count);
  }
  std::uint32_t blocks() const {
    return blocks_for((words + words_per_thread - 1) / words_per_thread);
  }
};

/// Puts disks that are in order of id into the cells of an empty generation.
struct Dealing {
  BoardView view;
  std::uint32_t generation;
  Global<const Position> positions;
  Global<const Phase> phases;

  std::uint32_t blocks() const { return blocks_for(view.disks); }
};

/// Then moves them on to the other generation, queues the cells, and notes their crowding.
struct Regrouping {
  BoardView view;
  std::uint32_t generation;

  std::uint32_t blocks() const { return view.board.cells(); }
};

/// Where a sample goes, in order of id. It has the ids that 2^stride_bits divides. An array that is
/// not wanted is null.
struct SampleView {
  std::uint32_t stride_bits = 0;
  Global<Position> positions{};
  Global<Phase> phases{};
  /// The positions in diameters.
  Global<Vec2> tracers{};
};

struct Sampling {
  BoardView view;
  std::uint32_t generation;
  SampleView sample;

  std::uint32_t blocks() const { return view.is_free() ? view.free_groups() : view.board.cells(); }
};

/// A frame of tracers against an earlier one.
struct Comparison {
  TracerGroups groups;
  Global<const Vec2> frame;
  Global<const Vec2> origin;
  /// By group.
  Global<DisplacementSums> sums;

  std::uint32_t blocks() const { return static_cast<std::uint32_t>(groups.count()); }
};

/// The places of the numbers in a census: two flags, a histogram of the small clusters, and a list
/// of the sizes of the others. That makes about 2√N numbers.
struct CensusWords {
  static constexpr std::uint32_t wraps = 0;
  /// The length of the list.
  static constexpr std::uint32_t listed = 1;

  /// √N, rounded down.
  std::uint32_t largest_counted;

  static constexpr std::uint32_t count_of(std::uint32_t size) { return listed + size; }
  constexpr std::uint32_t list() const { return count_of(largest_counted) + 1; }
  constexpr std::uint32_t size(std::uint32_t disks) const {
    return list() + disks / largest_counted;
  }
};

/// The blocks add to this many sums in turn, since atomics on one word take turns.
inline constexpr std::uint32_t contact_sums = 32;

/// A frame whose pairs of disks are to be found. That is done on a grid of its own, whose bins are
/// as wide as any pair is long.
struct FrameView {
  std::uint32_t disks;
  /// By id.
  Global<const Position> positions;
  SpeciesTable species;
  /// In diameters.
  Box box;
  Periodicity periodic;
  double diameter_b;
  CellIndex bins;
  Vec2 bins_per_length;
  /// First the disks in each bin, and then where each bin begins. One more than there are bins.
  /// One scan serves all the frames of a launch, so it counts from the first of these.
  Global<std::uint32_t> starts;
  /// By id: each disk's place in its bin.
  Global<std::uint32_t> tickets;
  /// These and the next arrays are in order of bin.
  Global<Vec2> points;
  Global<Species> kinds;

  /// For a census, that of two disks of species A. Otherwise zero.
  double contact_distance;
  Global<std::uint64_t> forest;
  /// In the end, a cluster's size at its root, and zero elsewhere.
  Global<std::uint32_t> sizes;
  Global<std::uint32_t> census;
  CensusWords census_words;

  /// For the pressure. Otherwise its window is zero.
  ContactFit fit;
  Global<ExactSum> contacts;

  std::uint32_t blocks() const { return blocks_for(disks); }
};

}  // namespace activedisks::gpu
