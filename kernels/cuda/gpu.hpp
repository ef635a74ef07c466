#pragma once

// All that the rest of the program sees of CUDA.

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "activedisks/engine.hpp"
#include "kernels/schedule.hpp"

namespace activedisks::gpu {

struct Device {
  /// Among those that this process can see.
  int number = 0;
  /// The same in every process, whichever devices each can see.
  std::array<char, 16> uuid{};
  /// The model and the compute capability.
  std::string name;
  /// With the number and the CUDA versions.
  std::string description;
  /// For systems, when it was opened.
  std::uint64_t free_bytes = 0;
};

struct Search {
  std::vector<Device> devices;
  /// Why there are no others.
  std::string refusals;
};

/// One line: what this build has of CUDA, or why it has none and what to do.
std::string describe_build();

/// Those that this build has code for. It opens none of them.
Search list_devices();

/// The first device that opens, runs the kernels and has the memory, or only the `wanted` one.
Search open_device(std::optional<int> wanted, std::uint64_t bytes);

/// While one lives, `open_device` gives its device to whoever names it, and asks the runtime
/// nothing. That spares hundreds of systems the wait. The holder must see that they fit.
class Booking {
 public:
  explicit Booking(const Device& opened);
  Booking(const Booking&) = delete;
  Booking& operator=(const Booking&) = delete;
  ~Booking();

 private:
  Device device_;
};

/// The most device memory that a simulator takes.
std::uint64_t bytes_needed(std::uint64_t disks, std::optional<Board> board);

/// Runs legs on a device, oldest first, as many at a time as Engine allows. The simulators of one
/// device share its launches, whichever threads they belong to.
class Simulator {
 public:
  virtual ~Simulator() = default;

  /// Queues the sweeps, the measurements and the copies, and returns without waiting for any.
  virtual void begin(const Leg& leg) = 0;
  /// Waits for the oldest leg. The sample's positions and phases have their sizes already.
  virtual void finish(Sample& sample) = 0;

  virtual void keep_frame(const Tracking& tracking, std::span<const Vec2> frame) = 0;
  virtual std::vector<Vec2> kept_frame(std::uint64_t time) = 0;
};

/// Free disks have no board. The options name a device.
std::unique_ptr<Simulator> make_simulator(const State& state, std::optional<Board> board,
                                          const EngineOptions& options);

/// The bytes that a device reads plus those that it writes in a second, copying within its memory.
double copy_bandwidth(int device);

}  // namespace activedisks::gpu
