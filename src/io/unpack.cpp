#include "io/unpack.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

namespace activedisks {
namespace {

/// Coordinates pack to a tenth at best. The limit keeps a damaged file from filling the disk.
constexpr std::uint64_t most_growth = 100;
constexpr std::uint64_t always_allowed = 256 << 20;

/// Into a temporary file, because every reader goes over its input more than once.
File gunzip(const File& packed, ReadContext& context) {
  const std::unique_ptr<gzFile_s, int (*)(gzFile)> stream(gzopen(packed.path().c_str(), "rbe"),
                                                          gzclose);
  if (!stream) refuse_file(packed.path(), "the file could not be opened for unpacking");
  const std::uint64_t limit = std::max(always_allowed, most_growth * packed.size());
  File plain = File::temporary(packed.path());
  std::vector<std::byte> block(1 << 16);
  std::uint64_t size = 0;
  for (int count = 0; (count = gzread(stream.get(), block.data(), block.size())) > 0;) {
    if (size + count > limit) {
      refuse_file(packed.path(),
                  "it unpacks to more than the limit of {} MiB; unpack it with gunzip",
                  limit >> 20);
    }
    try {
      plain.write_at(size, std::span(block).first(count));
    } catch (const std::system_error& error) {
      throw std::system_error(error.code(),
                              fmt::format("cannot unpack {} in TMPDIR", packed.path().string()));
    }
    size += count;
  }
  int status = Z_OK;
  gzerror(stream.get(), &status);
  if (status == Z_BUF_ERROR && size > 0) {
    context.warn("the gzip data is cut short, and was unpacked as far as it goes");
  } else if (status != Z_OK) {
    refuse_file(packed.path(), "the gzip data is damaged");
  }
  return plain;
}

std::string opening_bytes(File& file) {
  std::array<char, 8> start{};
  const std::size_t count = file.read(std::as_writable_bytes(std::span(start)));
  if (count == 0) refuse_file(file.path(), "the file is empty");
  file.rewind();
  return {start.data(), count};
}

}  // namespace

File open_unpacked(const std::filesystem::path& path, ReadContext& context) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    refuse_file(path, "a pipe or device cannot be read; save it to a file first");
  }
  File stored = File::for_reading(path);
  File file =
      opening_bytes(stored).starts_with("\x1F\x8B") ? gunzip(stored, context) : std::move(stored);
  const std::string start = opening_bytes(file);
  for (const char* packed : {"\x1F\x8B", "\x28\xB5\x2F\xFD", "\xFD\x37zXZ", "BZh9", "PK\x03\x04"}) {
    if (!start.starts_with(packed)) continue;
    refuse_file(path,
                "the file is compressed, and not by gzip alone; unpack it, or save it as CSV");
  }
  return file;
}

}  // namespace activedisks
