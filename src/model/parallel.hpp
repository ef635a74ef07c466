#pragma once

#include <cstddef>
#include <functional>

namespace activedisks {

/// A half-open range of indices.
struct Range {
  std::size_t begin;
  std::size_t end;

  std::size_t size() const { return end - begin; }
};

/// The `part`th of `parts` nearly equal pieces of [0, count).
inline Range share(std::size_t count, std::size_t part, std::size_t parts) {
  return {count * part / parts, count * (part + 1) / parts};
}

/// How many pieces to cut the work on so many disks into. It ignores the number of threads, so that
/// sums are taken in the same order on every machine.
std::size_t piece_count(std::size_t disks);

/// How many threads would share those pieces, for work whose result cannot depend on that.
std::size_t thread_count(std::size_t disks);

/// Calls task(0) … task(tasks − 1), on several threads if `disks` are enough for them.
void run_tasks(std::size_t tasks, std::size_t disks, const std::function<void(std::size_t)>& task);

/// Calls task on each piece of [0, count).
void run_pieces(std::size_t count, std::size_t disks, const std::function<void(Range)>& task);

}  // namespace activedisks
