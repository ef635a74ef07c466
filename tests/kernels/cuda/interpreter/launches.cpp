#include "tests/kernels/cuda/interpreter/launches.hpp"

#include <memory>
#include <utility>

#include "tests/kernels/cuda/emulator/runtime.hpp"

namespace interpreter {
namespace {

struct Entry {
  std::string name;
  std::unique_ptr<Kernel> kernel;
  Account account;
  StandIn stand_in;
};

/// By the address of the kernel's stub on the host. Kernels are registered before main.
std::map<const void*, Entry>& entries() {
  static std::map<const void*, Entry> registered;
  return registered;
}

struct Configuration {
  dim3 blocks;
  dim3 threads;
  std::size_t shared_bytes;
  cudaStream_t stream;
};
thread_local Configuration pending;

/// Their sizes.
std::map<void*, std::size_t> allocations;

void run_launch(Entry& entry, std::uint32_t blocks, Footprint footprint,
                const std::vector<std::uint8_t>& constants) try {
  Account& account = entry.account;
  ++account.launches;
  account.blocks += blocks;
  account.fewest_warps =
      std::min<std::uint64_t>(account.fewest_warps, blocks * ((footprint.threads + 31) / 32));
  account.footprint = footprint;
  if (emulator::machine.fault) return;
  if (!emulator::machine.skips_work) {
    account.add(entry.kernel->run(blocks, footprint, constants));
  } else if (entry.stand_in) {
    account.resting_blocks += blocks - entry.stand_in(&constants[arguments_at]);
  }
} catch (const std::runtime_error& error) {
  emulator::machine.fault = error.what();
}

}  // namespace

void Account::add(const Work& work) {
  instructions += work.instructions;
  bytes += work.bytes;
  fewest_in_a_block = std::min(fewest_in_a_block, work.fewest_in_a_block);
  const Work longest{.block_cycles = {std::ranges::max(work.block_cycles)}};
  for (std::size_t k = 0; k < cards.size(); ++k) {
    seconds[k] += estimate_seconds(work, footprint, cards[k]);
    least_seconds[k] += estimate_seconds(longest, footprint, cards[k]);
  }
}

void load_listings(const std::string& file) {
  static const std::map<std::string, Listing> listings = read_listings(file);
  for (auto& [stub, entry] : entries()) {
    entry.kernel = std::make_unique<Kernel>(listings.at(entry.name));
  }
  emulator::machine.resident_blocks = [](const void* stub, int threads, std::size_t shared_bytes) {
    return entries().at(stub).kernel->footprint(threads, shared_bytes).resident_blocks(cards[0]);
  };
}

void stand_in(const std::string& part, const StandIn& action) {
  for (auto& [stub, entry] : entries()) {
    if (entry.name.find(part) != std::string::npos) entry.stand_in = action;
  }
}

std::uint64_t device_bytes() {
  const std::scoped_lock lock(emulator::runtime_mutex);
  std::uint64_t total = 0;
  for (const auto& [memory, bytes] : allocations) total += bytes;
  return total;
}

std::map<std::string, Account> take_accounts() {
  std::map<std::string, Account> accounts;
  for (auto& [stub, entry] : entries()) {
    if (entry.account.launches > 0) accounts[entry.name] = std::exchange(entry.account, {});
  }
  return accounts;
}

}  // namespace interpreter

// NOLINTBEGIN(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)

using emulator::machine;
using interpreter::entries;

extern "C" {

void** __cudaRegisterFatBinary(void* /*code*/) { return nullptr; }
void __cudaRegisterFatBinaryEnd() {}
void __cudaUnregisterFatBinary() {}
void __cudaRegisterVar() {}

void __cudaRegisterFunction(void** /*module*/, const char* stub, char* /*device*/,
                            const char* name) {
  entries()[stub].name = name;
}

unsigned __cudaPushCallConfiguration(dim3 blocks, dim3 threads, std::size_t shared_bytes,
                                     cudaStream_t stream) {
  interpreter::pending = {blocks, threads, shared_bytes, stream};
  return 0;
}

cudaError_t __cudaPopCallConfiguration(dim3* blocks, dim3* threads, std::size_t* shared_bytes,
                                       cudaStream_t* stream) {
  const auto& pending = interpreter::pending;
  std::tie(*blocks, *threads, *shared_bytes, *stream) =
      std::tie(pending.blocks, pending.threads, pending.shared_bytes, pending.stream);
  return cudaSuccess;
}

cudaError_t __cudaGetKernel(void** handle, const void* stub) {
  *handle = &entries().at(stub);
  return cudaSuccess;
}

cudaError_t __cudaLaunchKernel(void* handle, dim3 blocks, dim3 threads, void** arguments,
                               std::size_t shared_bytes, cudaStream_t stream) {
  if (blocks.y * blocks.z * threads.y * threads.z != 1) return cudaErrorNotSupported;
  auto& entry = *static_cast<interpreter::Entry*>(handle);
  return emulator::enqueue(
      stream, [=, &entry, constants = entry.kernel->bind(blocks.x, threads.x, arguments)] {
        interpreter::run_launch(entry, blocks.x, entry.kernel->footprint(threads.x, shared_bytes),
                                constants);
      });
}

// What Thrust and CUB call, beyond what the engine does.

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  constexpr std::size_t alignment = 256;
  *memory = std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  if (!machine.skips_work) std::memset(*memory, 0xA5, bytes);
  const std::scoped_lock lock(emulator::runtime_mutex);
  ++machine.calls;
  interpreter::allocations[*memory] = bytes;
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  const std::scoped_lock lock(emulator::runtime_mutex);
  ++machine.calls;
  interpreter::allocations.erase(memory);
  std::free(memory);
  return cudaSuccess;
}

cudaError_t cudaPeekAtLastError() { return cudaSuccess; }
const char* cudaGetErrorName(cudaError_t status) { return cudaGetErrorString(status); }

}  // extern "C"

// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
