#include "model/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "model/interruption.hpp"

namespace activedisks {

std::size_t piece_count(std::size_t disks) {
  constexpr std::size_t disks_per_piece = 8192;
  constexpr std::size_t most_pieces = 64;
  return std::clamp<std::size_t>(disks / disks_per_piece, 1, most_pieces);
}

std::size_t thread_count(std::size_t disks) {
  return std::min<std::size_t>(piece_count(disks), omp_get_max_threads());
}

void run_tasks(std::size_t tasks, std::size_t disks, const std::function<void(std::size_t)>& task) {
  if (tasks == 1 || piece_count(disks) == 1) {
    for (std::size_t i = 0; i < tasks; ++i) allow_interruption(), task(i);
    return;
  }
  // An exception must not leave a parallel region.
  std::exception_ptr failure;
  std::atomic<bool> failed = false;
#pragma omp parallel for schedule(dynamic)
  for (std::size_t i = 0; i < tasks; ++i) {
    if (failed) continue;
    try {
      allow_interruption();
      task(i);
    } catch (...) {
      failed = true;
#pragma omp critical(activedisks_task_failure)
      failure = std::current_exception();
    }
  }
  if (failure) std::rethrow_exception(failure);
}

void run_pieces(std::size_t count, std::size_t disks, const std::function<void(Range)>& task) {
  const std::size_t pieces = piece_count(disks);
  run_tasks(pieces, disks, [&](std::size_t piece) { task(share(count, piece, pieces)); });
}

}  // namespace activedisks
