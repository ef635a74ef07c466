#include "tests/kernels/cuda/emulator/grid.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "tests/kernels/cuda/emulator/fiber.hpp"

// The linker defines these round the section that holds every __shared__ variable.
extern "C" [[gnu::weak]] char __start_emulated_shared[];  // NOLINT(readability-identifier-naming)
extern "C" [[gnu::weak]] char __stop_emulated_shared[];   // NOLINT(readability-identifier-naming)

// New heap memory, which is where Thrust's host system puts "device" arrays, starts as garbage.
extern "C" const char* __asan_default_options() {
  return "max_malloc_fill_size=1073741824:malloc_fill_byte=165:detect_stack_use_after_return=0";
}

namespace emulator {
namespace {

constexpr std::uint32_t lanes = 32;
constexpr std::uint32_t everyone = ~0U;
constexpr std::uint32_t max_threads = 1024;
constexpr std::size_t max_shared_bytes = 48 << 10;

/// One warp call, as the lanes arrive at it.
struct Call {
  int line = 0;
  std::uint32_t arrived = 0;
  std::uint32_t votes = 0;
  std::array<std::uint64_t, lanes> values{};
};

struct Thread {
  Fiber fiber;
  std::size_t calls_made = 0;
  int last_line = 0;
  Moment moment;
};

struct Block {
  std::uint32_t size = 0;
  std::array<std::vector<Call>, max_threads / lanes> calls;
  std::uint32_t at_barrier = 0;
  int barrier_line = 0;
  std::uint64_t barriers_passed = 0;
  /// Grows whenever any thread gets anywhere.
  std::uint64_t progress = 0;
  int last_wait = 0;
  std::optional<std::string> fault;
};

Block block;
std::vector<Thread> pool;
std::mt19937 shuffler(1);
/// On the heap, and of the exact size, so that an access beyond it is caught.
std::vector<char> launch_memory;

/// Whether a kernel's own code is running. The emulator's may share inline functions with it.
thread_local bool in_kernel = false;

struct OutsideKernel {
  OutsideKernel() { in_kernel = false; }
  ~OutsideKernel() { in_kernel = true; }
};

Thread& self() { return pool[threadIdx.x]; }

void fail(std::string&& fault) {
  block.fault = std::move(fault);
  self().fiber.suspend();  // Never resumed, so nothing on this stack may own memory.
}

template <class Ready>
void wait_until(int line, const Ready& ready) {
  while (!ready()) {
    block.last_wait = line;
    self().fiber.suspend();
  }
  ++block.progress;
}

/// Joins this lane's next warp call, and waits until the `needed` lanes have too.
const Call& join(std::uint32_t mask, std::uint64_t value, std::uint32_t needed, int line) {
  if (mask != everyone) fail(fmt::format("the warp call at line {} names only some lanes", line));
  std::vector<Call>& calls = block.calls[threadIdx.x / lanes];
  const std::size_t index = self().calls_made++;
  self().last_line = line;
  if (index == calls.size()) calls.push_back({.line = line});
  if (calls[index].line != line) {
    fail(fmt::format("only some lanes reached each of the warp calls at lines {} and {}",
                     calls[index].line, line));
  }
  const std::uint32_t lane = threadIdx.x % lanes;
  calls[index].arrived |= 1U << lane;
  calls[index].votes |= (value & 1) << lane;
  calls[index].values[lane] = value;
  ++block.progress;
  wait_until(line, [&] { return (calls[index].arrived & needed) == needed; });
  return calls[index];
}

/// The variables, and the bytes that the launch asked for.
std::array<std::span<char>, 2> shared_memory() {
  return {std::span(__start_emulated_shared, __stop_emulated_shared), launch_memory};
}

void renew_shared_memory() {
  for (const std::span<char> part : shared_memory()) {
    // Small numbers, which as points would lie inside a cell and get in the way.
    for (std::size_t word = 0; word + 4 <= part.size(); word += 4) {
      const std::uint32_t garbage = shuffler() % (1 << 23);
      std::memcpy(&part[word], &garbage, 4);
    }
    forget_accesses(part.data(), part.data() + part.size());
  }
}

bool is_shared(const void* address) {
  return std::ranges::any_of(shared_memory(), [&](std::span<char> part) {
    return address >= part.data() && address < part.data() + part.size();
  });
}

std::vector<std::uint32_t> shuffled(std::uint32_t count) {
  std::vector<std::uint32_t> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::shuffle(order, shuffler);
  return order;
}

std::string partial_call(int line) {
  return fmt::format("only some threads reached the barrier or warp call at line {}", line);
}

std::optional<std::string> run_block(std::uint32_t threads, const std::function<void()>& kernel) {
  block = {.size = threads};
  renew_shared_memory();
  const std::function<void()> watched = [&] {
    in_kernel = true;
    kernel();
    in_kernel = false;
  };
  for (std::uint32_t t = 0; t < threads; ++t) {
    pool[t].fiber.start(watched);
    pool[t].calls_made = pool[t].last_line = 0;
    pool[t].moment = {blockIdx.x, t};
  }

  for (std::vector<std::uint32_t> running = shuffled(threads); !running.empty();) {
    const std::uint64_t before = block.progress;
    for (const std::uint32_t t : running) {
      threadIdx.x = t;
      pool[t].fiber.resume();
      if (block.fault) return block.fault;
    }
    block.progress +=
        std::erase_if(running, [](std::uint32_t t) { return pool[t].fiber.finished(); });
    if (block.progress == before) return partial_call(block.last_wait);
    if (shuffler() % 16 == 0) std::ranges::shuffle(running, shuffler);
  }

  for (const std::vector<Call>& calls : block.calls) {
    if (!calls.empty() && calls.back().arrived != everyone) return partial_call(calls.back().line);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::string> run_grid(std::uint32_t blocks, std::uint32_t threads,
                                    const std::function<void()>& kernel, std::size_t shared_bytes) {
  if (blocks == 0 || threads == 0 || threads > max_threads || shared_bytes > max_shared_bytes)
    return "invalid launch configuration";
  launch_memory = std::vector<char>(shared_bytes);
  if (pool.size() < threads) pool.resize(threads);
  forget_accesses();
  for (const std::uint32_t number : shuffled(blocks)) {
    blockIdx.x = number;
    if (auto fault = run_block(threads, kernel)) return fault;
  }
  deliver(written_runs());
  return std::nullopt;
}

char* dynamic_shared() {
  const OutsideKernel outside;
  return launch_memory.data();
}

std::uint64_t shuffle(std::uint32_t mask, std::uint64_t value, int source, int line) {
  const OutsideKernel outside;
  const std::uint32_t lane = static_cast<std::uint32_t>(source) % lanes;
  return join(mask, value, 1U << lane, line).values[lane];
}

std::uint32_t ballot(std::uint32_t mask, bool vote, int line) {
  const OutsideKernel outside;
  return join(mask, vote ? 1 : 0, everyone, line).votes;
}

std::uint32_t match(std::uint32_t mask, std::uint64_t value, int line) {
  const OutsideKernel outside;
  const Call& call = join(mask, value, everyone, line);
  std::uint32_t same = 0;
  for (std::uint32_t lane = 0; lane < lanes; ++lane)
    same |= std::uint32_t{call.values[lane] == value} << lane;
  return same;
}

void warp_barrier(std::uint32_t mask, int line) {
  const OutsideKernel outside;
  join(mask, 0, everyone, line);
  ++self().moment.warp_barriers;
}

void block_barrier(int line) {
  const OutsideKernel outside;
  ++self().moment.block_barriers;
  if (block.at_barrier++ > 0 && block.barrier_line != line) fail(partial_call(line));
  block.barrier_line = line;
  ++block.progress;
  const std::uint64_t passed = block.barriers_passed;
  if (block.at_barrier == block.size) block.at_barrier = 0, ++block.barriers_passed;
  wait_until(line, [&] { return block.barriers_passed > passed; });
}

void let_others_run() {
  const OutsideKernel outside;
  ++block.progress;
  self().fiber.suspend();
}

void watch(const void* address, std::size_t bytes, Access access) {
  if (!in_kernel || address == &threadIdx || address == &blockIdx) return;
  const OutsideKernel outside;
  if (self().fiber.holds(address)) return;
  if (__asan_region_is_poisoned(const_cast<void*>(address), bytes) != nullptr) {
    fail("an access outside any array");
  }
  if (races(address, bytes, access, self().moment)) {
    fail(fmt::format("a data race in {} memory, after the warp call at line {}",
                     is_shared(address) ? "shared" : "global", self().last_line));
  }
}

}  // namespace emulator
