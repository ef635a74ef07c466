#pragma once

// How the trials of a cell are proposed and filtered. The paper's model has kernels of its own, so
// it pays nothing for the rest. Each gate has:
//
//   Rules              the step rules that it knows
//   filters            whether it may refuse a move
//   depends_on_place   whether a verdict may change when the disk has moved
//   allows             for each lane, whether its move passes the filter

#include <type_traits>

#include "kernels/cuda/proposals.cuh"

namespace activedisks::gpu {

struct OpenGate {
  using Rules = StepRules<Walk>;
  static constexpr bool filters = false;

  __device__ explicit OpenGate(const BoardView& /*view*/) {}
  __device__ OpenGate(const BoardView& /*view*/, CellIndex /*cell*/, std::uint32_t /*begin*/) {}

  __device__ static constexpr bool depends_on_place() { return false; }
  template <class Place>
  __device__ static constexpr bool allows(const Proposal& /*mine*/, Place /*from*/) {
    return true;
  }
};

class FilterGate {
 public:
  using Rules = AllStepRules;
  static constexpr bool filters = true;

  __device__ explicit FilterGate(const BoardView& view) : filter_(view.filter) {}

  /// The cell's disks have their ids from `begin` on.
  __device__ FilterGate(const BoardView& view, CellIndex cell, std::uint32_t begin)
      : filter_(view.filter),
        ids_(view.ids + begin),
        origin_(vector_cast<double>(view.shift + view.corner(cell))) {}

  __device__ bool depends_on_place() const { return filter_.depends_on_place(); }

  /// From the corner of the cell.
  __device__ bool allows(const Proposal& mine, Point from) const {
    const std::uint32_t id = filter_.response != 0 ? ids_[mine.disk] : mine.disk;
    return allows(mine, origin_ + vector_cast<double>(from), id);
  }

  /// For free disks, whose places in their group have the parity of their ids.
  __device__ bool allows(const Proposal& mine, Position from) const {
    return allows(mine, vector_cast<double>(from), mine.disk);
  }

 private:
  __device__ bool allows(const Proposal& mine, Vec2 from, std::uint32_t id) const {
    return filter_.allows({from, mine.move, mine.species, id, mine.luck});
  }

  const Filter& filter_;
  const std::uint32_t* ids_ = nullptr;
  Vec2 origin_{};
};

template <bool plain>
using GateFor = std::conditional_t<plain, OpenGate, FilterGate>;

}  // namespace activedisks::gpu
