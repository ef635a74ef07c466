#pragma once

#include <algorithm>
#include <bit>
#include <cstring>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "kernels/cuda/tasks.hpp"

namespace activedisks::gpu {

/// Lays the batches of a round end to end, so that one copy takes them all to the device.
class Orders {
 public:
  /// Given no memory, it only adds up the size.
  Orders() = default;
  Orders(std::span<std::byte> on_host, std::span<std::byte> on_device)
      : on_host_(on_host.data()), on_device_(on_device.data()) {}

  std::size_t size() const { return size_; }

  template <class Task>
  Batch<Task> add(const std::vector<Task>& tasks) {
    return add(tasks, tasks.size());
  }

  /// A graph serves only one batch. So this one takes room and blocks to spare, and then stays the
  /// same, as do those after it, while a few systems come and go.
  Batch<BoardView> add_for_graph(const std::vector<BoardView>& views) {
    Batch<BoardView> batch = add(views, std::bit_ceil(views.size()));
    const std::uint32_t unit = views.size() > 1 ? std::bit_floor(batch.blocks / 16 | 1) : 1;
    batch.blocks = (batch.blocks + unit - 1) / unit * unit;
    return batch;
  }

 private:
  template <class Task>
  Batch<Task> add(const std::vector<Task>& tasks, std::size_t room) {
    if (tasks.empty()) return {};
    const auto length = static_cast<std::uint32_t>(std::bit_ceil(tasks.size()));
    const std::size_t firsts_at = reserve(length * sizeof(std::uint32_t));
    const std::size_t tasks_at = reserve(room * sizeof(Task));
    if (on_host_ == nullptr) return {};

    std::memcpy(on_host_ + tasks_at, tasks.data(), tasks.size() * sizeof(Task));
    auto* firsts = reinterpret_cast<std::uint32_t*>(on_host_ + firsts_at);
    std::fill_n(firsts, length, std::numeric_limits<std::uint32_t>::max());
    std::uint32_t blocks = 0;
    for (const Task& task : tasks) *firsts++ = blocks, blocks += task.blocks();
    return {reinterpret_cast<const Task*>(on_device_ + tasks_at),
            reinterpret_cast<const std::uint32_t*>(on_device_ + firsts_at), length, blocks};
  }

  /// Returns where they begin.
  std::size_t reserve(std::size_t bytes) {
    constexpr std::size_t alignment = 32;
    return std::exchange(size_, size_ + (bytes + alignment - 1) / alignment * alignment);
  }

  std::byte* on_host_ = nullptr;
  std::byte* on_device_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace activedisks::gpu
