// The input follows gzip's magic number. A member that is cut has no checksum, so mutations of it
// reach the parser that its content chooses.

#include <vector>

#include "tests/fuzz/memory_file.hpp"
#include "tests/io/usable_frames.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace activedisks;
  std::vector<std::uint8_t> packed{0x1F, 0x8B};
  packed.insert(packed.end(), data, data + size);
  read_or_refuse(std::nullopt, memory_file(packed));
  return 0;
}
