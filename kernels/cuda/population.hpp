#pragma once

#include <optional>

#include "kernels/cuda/courier.hpp"

namespace activedisks::gpu {

/// The disks of one system in device memory, and the tasks that act on them. Each task follows from
/// the number of a sweep alone, so this never changes, and any thread may ask for one.
class Population {
 public:
  /// Adds to `opening` what puts the disks on the device. Free disks have no board, and
  /// `poisson` is on the device.
  Population(const State& state, std::optional<Board> board, const GpuTuning& tuning,
             const std::uint32_t* poisson, Arrays& memory, Courier& courier, Opening& opening);

  const BoardView& view() const { return view_; }
  SweepKind kind() const { return kind_; }
  /// Room for all the disks in order of id. Any opening may overwrite it.
  SampleView staging() const { return staging_; }

  /// How many sweeps, from this one on, the board stays where it is.
  std::uint64_t sweeps_in_place(std::uint64_t sweep) const;
  /// Adds the tasks that must come before `sweep`, and returns the task of the sweeps up to `end`.
  /// The board must stay in place for those.
  BoardView prepare(std::uint64_t sweep, std::uint64_t end, Opening& opening) const;
  /// Whether the disks are dealt before any of these sweeps.
  bool is_dealt_within(std::uint64_t sweep, std::uint64_t end) const;
  /// Of the disks as they are before `sweep`, and before any dealing for it.
  Sampling sampling(const SampleView& sample, std::uint64_t sweep) const;

 private:
  BoardView view_during(std::uint64_t sweep) const;
  /// The sweep whose board the disks are on before this one.
  std::uint64_t latest_before(std::uint64_t sweep) const;
  void deal(std::uint64_t sweep, Opening& opening) const;

  BoardView view_;
  SweepKind kind_;
  Dice first_;
  SampleView staging_;
};

/// The device memory that it takes.
std::uint64_t population_bytes(std::uint64_t disks, std::optional<Board> board);

}  // namespace activedisks::gpu
