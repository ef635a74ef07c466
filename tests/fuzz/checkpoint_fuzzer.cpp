// The input is what follows the checksum, which no mutation would get past.

#include <cstddef>
#include <cstdint>

#include "run/checkpoint.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace activedisks;
  for (std::uint64_t format = 1; format <= Archive::latest_format; ++format) {
    try {
      Checkpoint checkpoint = decode_checkpoint(std::as_bytes(std::span(data, size)), format);
      std::vector<Observable> observables = checkpoint.options.measure.observables;
      for (Observable& observable : observables)
        observable.of_frame = [](const Snapshot&) { return 1; };
      checkpoint.supply(observables);
      // Whatever was accepted must be safe to use.
      StartMemory& start = checkpoint.recorder->start_memory();
      if (start.is_watching()) start.look(checkpoint.state.sweep, checkpoint.state.positions);
      RunSummary summary;
      checkpoint.recorder->summarise(checkpoint.state, summary);
    } catch (const InputError&) {
    }
  }
  return 0;
}
