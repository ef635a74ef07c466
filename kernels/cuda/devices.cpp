#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <mutex>

#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/kernels.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {
namespace {

/// What a device needs besides its systems: graphs, tasks, and the gaps in the pool.
constexpr std::uint64_t reserve_bytes = 128 << 20;

std::mutex booking_mutex;
std::vector<const Device*> booked;

std::string version_text(int version) {
  return fmt::format("{}.{}", version / 1000, version % 1000 / 10);
}

/// From NVIDIA's table of minor version compatibility.
std::string least_driver(int cuda_major) {
  return cuda_major == 12   ? "driver 525 or later"
         : cuda_major == 13 ? "driver 580 or later"
                            : fmt::format("a driver for CUDA {}", cuda_major);
}

std::string remedy_for_old_driver(int driver) {
  const int built = CUDART_VERSION / 1000;
  const int supported = driver / 1000;
  return fmt::format(
      "the driver supports CUDA {}, and this build uses {}, which needs {}. Have it updated{}",
      version_text(driver), version_text(CUDART_VERSION), least_driver(built),
      supported >= 12 && supported < built
          ? fmt::format(", or load CUDA {} and build again in a new folder", supported)
          : "");
}

std::string remedy_for_old_gpu(int architecture) {
  // The kernels need lanes that can wait for each other, which came with sm_70.
  if (architecture < 70) return "no build can";
  if (architecture < 75 && CUDART_VERSION >= 13000) return "a build with CUDA 12 can";
  return fmt::format("a build with -DCMAKE_CUDA_ARCHITECTURES={} can", architecture);
}

/// The driver promises that each MIG instance has a UUID of its own. The runtime's properties make
/// no such promise, and may give that of the whole card.
std::array<char, 16> uuid_of(int number, const cudaDeviceProp& properties) {
  using GetUuid = int (*)(cudaUUID_t*, int device);
  void* entry = nullptr;
#if CUDART_VERSION >= 12050
  constexpr unsigned since_mig = 11040;
  cudaGetDriverEntryPointByVersion("cuDeviceGetUuid", &entry, since_mig, cudaEnableDefault,
                                   nullptr);
#else
  cudaGetDriverEntryPoint("cuDeviceGetUuid", &entry, cudaEnableDefault, nullptr);
#endif
  forget_failure();
  cudaUUID_t uuid{};
  if (entry == nullptr || reinterpret_cast<GetUuid>(entry)(&uuid, number) != 0)
    uuid = properties.uuid;
  return std::bit_cast<std::array<char, 16>>(uuid);
}

void require_memory(const std::string& name, std::uint64_t has, const char* state,
                    std::uint64_t bytes) {
  if (bytes == 0 || has >= bytes + reserve_bytes) return;
  throw std::runtime_error(fmt::format("{} has {} MiB of memory{}, and these disks need {} MiB",
                                       name, has >> 20, state, (bytes + reserve_bytes) >> 20));
}

/// What can be learnt without opening the device. Throws, with the reason, if it will not do.
Device inspect(int number, std::uint64_t bytes, int driver) {
  cudaDeviceProp properties{};
  check(cudaGetDeviceProperties(&properties, number), "reading its properties");
  const std::string name =
      fmt::format("{}, sm_{}{}", &properties.name[0], properties.major, properties.minor);
  if (const int own = 10 * properties.major + properties.minor; own < oldest_architecture()) {
    throw std::runtime_error(
        fmt::format("this build cannot run on {}: its code starts at sm_{}; {}", name,
                    oldest_architecture(), remedy_for_old_gpu(own)));
  }
  int mode = cudaComputeModeDefault;
  check(cudaDeviceGetAttribute(&mode, cudaDevAttrComputeMode, number), "reading its mode");
  if (mode == cudaComputeModeProhibited) {
    throw std::runtime_error(name + " is in the prohibited compute mode");
  }
  require_memory(name, properties.totalGlobalMem, "", bytes);

  return {.number = number,
          .uuid = uuid_of(number, properties),
          .name = name,
          .description = fmt::format("device {}: {}, CUDA {}, driver {}", number, name,
                                     version_text(CUDART_VERSION), version_text(driver))};
}

/// This makes a context, which holds memory, and in exclusive-process mode the whole device.
Device open(Device device, std::uint64_t bytes) {
  const cudaError_t opened = cudaSetDevice(device.number);
  if (opened == cudaErrorDevicesUnavailable) {
    throw std::runtime_error(device.name + " is in exclusive use by another process");
  }
  check(opened, "opening it");
  if (const cudaError_t status = load_kernels(); status != cudaSuccess) {
    throw std::runtime_error(
        fmt::format("this build cannot run on {}: {}{}", device.name, cudaGetErrorString(status),
                    status == cudaErrorUnsupportedPtxVersion
                        ? ". The driver is older than the toolkit, and cannot compile its PTX: "
                          "have it updated, or build with this GPU's -DCMAKE_CUDA_ARCHITECTURES"
                        : ""));
  }
  std::size_t free = 0;
  std::size_t total = 0;
  check(cudaMemGetInfo(&free, &total), "reading its free memory");
  require_memory(device.name, free, " free", bytes);
  device.free_bytes = free - std::min<std::uint64_t>(free, reserve_bytes);
  return device;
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
    if (status == cudaErrorInsufficientDriver) return remedy_for_old_driver(driver);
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
  return fmt::format("CUDA engine: built with CUDA {}, for sm_{} and later; it needs {}",
                     version_text(CUDART_VERSION), oldest_architecture(),
                     least_driver(CUDART_VERSION / 1000));
}

Search list_devices() {
  Search search;
  search.refusals = survey(std::nullopt, 0, [&](const Device& device) {
    search.devices.push_back(device);
    return false;
  });
  return search;
}

Booking::Booking(const Device& opened) : device_(opened) {
  const std::scoped_lock lock(booking_mutex);
  booked.push_back(&device_);
}

Booking::~Booking() {
  const std::scoped_lock lock(booking_mutex);
  std::erase(booked, &device_);
}

Search open_device(std::optional<int> wanted, std::uint64_t bytes) {
  if (const std::scoped_lock lock(booking_mutex); wanted) {
    const auto found = std::ranges::find(booked, *wanted, &Device::number);
    if (found != booked.end()) return {{**found}};
  }
  Search search;
  search.refusals = survey(wanted, bytes, [&](const Device& device) {
    search.devices.push_back(open(device, bytes));
    return true;
  });
  return search;
}

}  // namespace activedisks::gpu
