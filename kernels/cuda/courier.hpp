#pragma once

#include <algorithm>
#include <deque>
#include <map>

#include "kernels/cuda/pool.hpp"
#include "kernels/cuda/round.hpp"

namespace activedisks::gpu {

/// Carries one system's data to and from the device, in buffers of page-locked memory. Each buffer
/// is lent to one errand, and errands end in the order in which they were sent.
class Courier {
 public:
  explicit Courier(Pool& host_memory) : memory_(host_memory) {}

  template <class T>
  void upload(std::span<const T> items, T* to, Opening& opening) {
    T* const buffer = lend<T>(items.size());
    std::ranges::copy(items, buffer);
    opening.transfers.push_back(Transfer::copying(to, buffer, items.size()));
  }

  /// Returns where the items will be, from the errand's end until it is recalled.
  template <class T>
  std::span<const T> download(const T* from, std::size_t count, Closing& closing) {
    if (count == 0) return {};
    T* const buffer = lend<T>(count);
    closing.transfers.push_back(Transfer::copying(buffer, from, count));
    return {buffer, count};
  }

  /// What is lent from now on is for the next errand. Returns the number of this one.
  std::uint64_t send() { return sent_++; }
  /// Takes back the buffers of that errand, and of all before it.
  void recall(std::uint64_t errand) {
    for (; !loans_.empty() && loans_.front().errand <= errand; loans_.pop_front())
      loans_.front().shelf->push_back(loans_.front().buffer);
  }

 private:
  struct Loan {
    std::uint64_t errand;
    std::byte* buffer;
    std::vector<std::byte*>* shelf;
  };

  template <class T>
  T* lend(std::size_t count) {
    std::vector<std::byte*>& shelf = shelves_[count * sizeof(T)];
    if (shelf.empty()) shelf.push_back(memory_.allocate<std::byte>(count * sizeof(T)));
    loans_.push_back({sent_, shelf.back(), &shelf});
    shelf.pop_back();
    return reinterpret_cast<T*>(loans_.back().buffer);
  }

  Arrays memory_;
  /// The idle buffers, by size. A run asks for the same few sizes again and again.
  std::map<std::size_t, std::vector<std::byte*>> shelves_;
  std::deque<Loan> loans_;
  std::uint64_t sent_ = 0;
};

}  // namespace activedisks::gpu
