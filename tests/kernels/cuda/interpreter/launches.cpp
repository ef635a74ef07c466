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
Configuration pending;

}  // namespace

void Account::add(const Work& work) {
  instructions += work.instructions;
  bytes += work.bytes;
  for (std::size_t k = 0; k < cards.size(); ++k)
    seconds[k] += estimate_seconds(work, footprint, cards[k]);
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
  ++machine.kernel_launches;
  return emulator::enqueue(
      stream, [=, &entry, constants = entry.kernel->bind(blocks.x, threads.x, arguments)] {
        interpreter::Account& account = entry.account;
        ++account.launches;
        account.blocks += blocks.x;
        account.fewest_warps =
            std::min<std::uint64_t>(account.fewest_warps, blocks.x * ((threads.x + 31) / 32));
        account.footprint = entry.kernel->footprint(threads.x, shared_bytes);
        if (!machine.skips_work)
          account.add(entry.kernel->run(blocks.x, account.footprint, constants));
      });
}

// What Thrust and CUB call, beyond what the engine does.

cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  constexpr std::size_t alignment = 256;
  *memory = std::aligned_alloc(alignment, (bytes / alignment + 1) * alignment);
  std::memset(*memory, 0xA5, bytes);
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  std::free(memory);
  return cudaSuccess;
}

cudaError_t cudaPeekAtLastError() { return cudaSuccess; }
const char* cudaGetErrorName(cudaError_t status) { return cudaGetErrorString(status); }

}  // extern "C"

// NOLINTEND(readability-identifier-naming,readability-inconsistent-declaration-parameter-name)
