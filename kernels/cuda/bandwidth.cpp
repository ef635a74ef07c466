#include "kernels/cuda/gpu.hpp"
#include "kernels/cuda/pool.hpp"
#include "kernels/cuda/runtime.hpp"

namespace activedisks::gpu {

double copy_bandwidth(int device) {
  // Several times any second-level cache.
  constexpr std::size_t bytes = 256 << 20;
  constexpr int copies = 4;
  select_device(device);
  Pool pool(Pool::Place::device, device);
  Arrays memory(pool);
  char* const from = memory.allocate<char>(bytes);
  char* const to = memory.allocate<char>(bytes);
  const StreamOwner stream = make_stream();
  const EventOwner start = make_event();
  const EventOwner end = make_event();

  const auto copy = [&] { enqueue_copy(to, from, bytes, cudaMemcpyDeviceToDevice, stream.get()); };
  clear(from, bytes, stream.get());
  copy();  // The first is not timed.
  record(start, stream.get());
  for (int k = 0; k < copies; ++k) copy();
  record(end, stream.get());
  check(cudaEventSynchronize(end.get()), "copying");
  return 2.0 * bytes * copies / seconds_between(start, end);
}

}  // namespace activedisks::gpu
