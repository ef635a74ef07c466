#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {
namespace {

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

void require_memory(const std::string& name, std::uint64_t has, const char* state,
                    std::uint64_t bytes) {
  if (has >= bytes) return;
  throw std::runtime_error(fmt::format("{} has {} MiB of memory{}, and these disks need {} MiB",
                                       name, has >> 20, state, bytes >> 20));
}

/// What can be learnt without opening the device. Throws, with the reason, if it will not do.
Device inspect(int number, std::uint64_t bytes, int driver) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, number), "reading its properties");
  const std::string name =
      fmt::format("{}, sm_{}{}", &properties.name[0], properties.major, properties.minor);
  if (10 * properties.major + properties.minor < oldest_architecture()) {
    throw std::runtime_error(fmt::format("this build cannot run on {}: its code starts at sm_{}",
                                         name, oldest_architecture()));
  }
  int mode = cudaComputeModeDefault;
  check(cudaDeviceGetAttribute(&mode, cudaDevAttrComputeMode, number), "reading its mode");
  if (mode == cudaComputeModeProhibited) {
    throw std::runtime_error(name + " is in the prohibited compute mode");
  }
  require_memory(name, properties.totalGlobalMem, "", bytes);

  Device device{.number = number,
                .name = name,
                .description = fmt::format("device {}: {}, CUDA {}, driver {}", number, name,
                                           version_text(CUDART_VERSION), version_text(driver))};
  std::memcpy(device.uuid.data(), &properties.uuid, device.uuid.size());
  return device;
}

/// This makes a context, which holds memory, and in exclusive-process mode the whole device.
void open(const Device& device, std::uint64_t bytes) {
  const cudaError_t opened = cudaSetDevice(device.number);
  if (opened == cudaErrorDevicesUnavailable) {
    throw std::runtime_error(device.name + " is in exclusive use by another process");
  }
  check(opened, "opening it");
  if (const cudaError_t status = load_kernels(); status != cudaSuccess) {
    throw std::runtime_error(
        fmt::format("this build cannot run on {}: {}", device.name, cudaGetErrorString(status)));
  }
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "reading its free memory");
  require_memory(device.name, free, " free", bytes);
}

/// Offers `take` each device that passes inspection, until it returns true. It may refuse one by
/// throwing. Returns the reasons for all that were refused.
std::string survey(std::optional<int> wanted, std::uint64_t bytes,
                   const std::function<bool(const Device&)>& take) {
  int driver = 0;
  if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0) {
    return "no NVIDIA driver is installed";
  }
  int count = 0;
  if (const cudaError_t status = cudaGetDeviceCount(&count); status != cudaSuccess) {
    forget_failure();
    return fmt::format("{} (the driver supports CUDA {}; this build uses {})",
                       cudaGetErrorString(status), version_text(driver),
                       version_text(CUDART_VERSION));
  }
  if (count == 0) return "there is no CUDA device";
  if (wanted && (*wanted < 0 || *wanted >= count)) {
    return fmt::format("--device must be from 0 to {}, not {}", count - 1, *wanted);
  }

  std::string reasons;
  for (int number = wanted.value_or(0); number <= wanted.value_or(count - 1); ++number) {
    try {
      if (take(inspect(number, bytes, driver))) break;
    } catch (const std::runtime_error& error) {
      forget_failure();
      reasons += fmt::format("{}device {}: {}", reasons.empty() ? "" : "; ", number, error.what());
    }
  }
  return reasons;
}

}  // namespace

std::string describe_build() {
  return fmt::format("CUDA engine: built with CUDA {}, for sm_{} and later",
                     version_text(CUDART_VERSION), oldest_architecture());
}

Search list_devices() {
  Search search;
  search.refusals = survey(std::nullopt, 0, [&](const Device& device) {
    search.devices.push_back(device);
    return false;
  });
  return search;
}

Search open_device(std::optional<int> wanted, std::uint64_t bytes) {
  Search search;
  search.refusals = survey(wanted, bytes, [&](const Device& device) {
    open(device, bytes);
    search.devices.push_back(device);
    return true;
  });
  return search;
}

}  // namespace activedisks::gpu
