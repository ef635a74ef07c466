#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "kernels/cpu/spot.hpp"

namespace activedisks::cpu {

/// Moves that a turn has made. If they are few, they bring its cell's rim up to date.
class MoveLog {
 public:
  static constexpr std::size_t capacity = 256;

  struct Move {
    Spot from;
    Spot to;
  };

  void clear() { size_ = 0; }
  void add(Spot from, Spot to) { moves_[size_++ % capacity] = {from, to}; }

  /// Whether just so many were added, and none is lost.
  bool holds(std::uint64_t moves) const { return size_ == moves && size_ <= capacity; }
  /// Unless some are lost.
  std::span<const Move> moves() const { return {moves_.data(), size_}; }

 private:
  std::array<Move, capacity> moves_;
  std::uint32_t size_ = 0;
};

}  // namespace activedisks::cpu
