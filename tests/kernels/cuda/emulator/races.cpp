#include "tests/kernels/cuda/emulator/races.hpp"

#include <algorithm>
#include <array>
#include <optional>
#include <unordered_map>

#include "tests/kernels/cuda/emulator/grid.hpp"

namespace emulator {
namespace {

struct Event {
  Moment moment;
  bool is_volatile;
};

/// Of the smallest unit that a kernel uses. Two readers are enough to show that some thread other
/// than a writer has read it.
struct History {
  std::optional<Event> write;
  std::array<std::optional<Event>, 2> reads;
};
constexpr std::uintptr_t unit_bytes = 2;
constexpr std::uintptr_t units_in_a_page = 16;

std::unordered_map<std::uintptr_t, std::array<History, units_in_a_page>> pages;

bool same_thread(Moment a, Moment b) { return a.block == b.block && a.thread == b.thread; }

bool conflict(const std::optional<Event>& earlier, Event now) {
  if (!earlier || (earlier->is_volatile && now.is_volatile)) return false;
  const Moment a = earlier->moment;
  const Moment b = now.moment;
  if (a.block != b.block) return true;
  if (a.thread == b.thread || a.block_barriers < b.block_barriers) return false;
  return a.thread / 32 != b.thread / 32 || a.warp_barriers >= b.warp_barriers;
}

bool record(History& history, bool writes, Event now) {
  auto& [latest, other] = history.reads;
  const bool race =
      conflict(history.write, now) || (writes && (conflict(latest, now) || conflict(other, now)));
  if (writes) {
    history.write = now;
  } else {
    if (latest && !same_thread(latest->moment, now.moment)) other = latest;
    latest = now;
  }
  return race;
}

std::uintptr_t unit_of(const void* address) {
  return reinterpret_cast<std::uintptr_t>(address) / unit_bytes;
}

}  // namespace

void forget_accesses() { pages = {}; }

void forget_accesses(const void* begin, const void* end) {
  for (auto page = unit_of(begin) / units_in_a_page; page * units_in_a_page < unit_of(end);
       ++page) {
    pages.erase(page);
  }
}

std::vector<Written> written_runs() {
  std::vector<std::uintptr_t> units;
  for (const auto& [page, histories] : pages) {
    for (std::uintptr_t k = 0; k < units_in_a_page; ++k) {
      if (histories[k].write) units.push_back(page * units_in_a_page + k);
    }
  }
  std::ranges::sort(units);
  std::vector<Written> runs;
  for (const std::uintptr_t unit : units) {
    auto* const begin =
        reinterpret_cast<char*>(unit * unit_bytes);  // NOLINT(performance-no-int-to-ptr)
    if (runs.empty() || runs.back().begin + runs.back().bytes != begin) runs.push_back({begin, 0});
    runs.back().bytes += unit_bytes;
  }
  return runs;
}

bool races(const void* address, std::size_t bytes, Access access, Moment now) {
  const bool writes = access == Access::write || access == Access::volatile_write;
  const Event event{now, access == Access::volatile_read || access == Access::volatile_write};
  bool race = false;
  History* page = nullptr;
  for (auto unit = unit_of(address); unit < unit_of(address) + bytes / unit_bytes; ++unit) {
    if (page == nullptr || unit % units_in_a_page == 0) page = pages[unit / units_in_a_page].data();
    race |= record(page[unit % units_in_a_page], writes, event);
  }
  return race;
}

}  // namespace emulator

// NOLINTBEGIN(readability-identifier-naming,bugprone-macro-parentheses): the compiler's names.

#define EMULATOR_HOOK(name, access, bytes) \
  extern "C" void __tsan_##name##bytes(void* at) { watch(at, bytes, emulator::Access::access); }
#define EMULATOR_HOOKS(name, access) \
  EMULATOR_HOOK(name, access, 1)     \
  EMULATOR_HOOK(name, access, 2)     \
  EMULATOR_HOOK(name, access, 4)     \
  EMULATOR_HOOK(name, access, 8)     \
  EMULATOR_HOOK(name, access, 16)

EMULATOR_HOOKS(read, read)
EMULATOR_HOOKS(write, write)
EMULATOR_HOOKS(unaligned_read, read)
EMULATOR_HOOKS(unaligned_write, write)
EMULATOR_HOOKS(volatile_read, volatile_read)
EMULATOR_HOOKS(volatile_write, volatile_write)

extern "C" {
void __tsan_read_range(void* at, std::size_t bytes) { watch(at, bytes, emulator::Access::read); }
void __tsan_write_range(void* at, std::size_t bytes) { watch(at, bytes, emulator::Access::write); }
void __tsan_init() {}
void __tsan_func_entry(void* /*caller*/) {}
void __tsan_func_exit() {}
void __tsan_vptr_read(void** /*pointer*/) {}
void __tsan_vptr_update(void** /*pointer*/, void* /*value*/) {}
}

// NOLINTEND(readability-identifier-naming,bugprone-macro-parentheses)
