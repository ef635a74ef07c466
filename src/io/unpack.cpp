#include <zlib.h>

#include "io/frame_source.hpp"
#include "io/text/line_reader.hpp"

namespace activedisks {
namespace {

/// Coordinates pack to a tenth at best. The limit keeps a damaged file from filling the disk.
constexpr std::uint64_t most_growth = 100;
constexpr std::uint64_t always_allowed = 256 << 20;

/// A gzip file is a row of members, one for each time that it was appended to. They are unpacked
/// into a temporary file, because every reader goes over its input more than once.
class Gunzip {
 public:
  explicit Gunzip(const File& packed) : packed_(packed), plain_(File::temporary(packed.path())) {}

  File unpack(ReadContext& context) && {
    for (const std::uint64_t end = packed_.size(); at_ < end;) {
      const std::uint64_t start = at_;
      const Written before = written_;
      if (inflate_until(end) == Z_STREAM_END) continue;
      // A member that was cut has run on into the next, so it is unpacked again without that.
      const std::uint64_t next = member_after(start);
      const bool is_padding = start > 0 && at_ <= start + 2;
      if (is_padding && next == end) break;
      at_ = start;
      written_ = before;
      if ((inflate_until(next) != Z_BUF_ERROR && !is_padding) ||
          (next == end && written_.bytes == 0))
        refuse_file(packed_.path(), "the gzip data is damaged");
      context.warn("the gzip data is cut short; a frame that breaks off there is left out");
      at_ = next;
      if (next == end) break;
      written_.bytes = written_.in_whole_lines;
      write(std::string(cut_mark) + '\n');
    }
    plain_.truncate(written_.bytes);
    return std::move(plain_);
  }

 private:
  struct Written {
    std::uint64_t bytes = 0;
    std::uint64_t in_whole_lines = 0;
  };

  /// Unpacks one member, and returns zlib's status: Z_BUF_ERROR if the input ends first.
  int inflate_until(std::uint64_t end) {
    z_stream stream{};
    int status = inflateInit2(&stream, MAX_WBITS + 16);
    const std::unique_ptr<z_stream, int (*)(z_streamp)> closer(&stream, inflateEnd);
    std::array<char, 1 << 16> output{};
    while (status == Z_OK) {
      std::string input = packed_.bytes_at(at_, std::min<std::uint64_t>(1 << 14, end - at_));
      stream.next_in = reinterpret_cast<Bytef*>(input.data());
      stream.avail_in = input.size();
      stream.next_out = reinterpret_cast<Bytef*>(output.data());
      stream.avail_out = output.size();
      status = inflate(&stream, Z_NO_FLUSH);
      at_ += input.size() - stream.avail_in;
      write({output.data(), output.size() - stream.avail_out});
    }
    return status;
  }

  /// Or the end of the file. Packed data has the magic number by chance, but not a whole header.
  std::uint64_t member_after(std::uint64_t at) const {
    while (const auto found = packed_.find("\x1F\x8B\x08", at + 1)) {
      const std::string header = packed_.bytes_at(at = *found, 10);
      const auto byte = [&](std::size_t i) { return static_cast<std::uint8_t>(header[i]); };
      // The flags, the level of compression and the operating system.
      if (header.size() == 10 && byte(3) < 32 && byte(8) <= 4 && (byte(9) < 20 || byte(9) == 255))
        return at;
    }
    return packed_.size();
  }

  void write(std::string_view text) {
    const std::uint64_t limit = std::max(always_allowed, most_growth * packed_.size());
    if (written_.bytes + text.size() > limit) {
      refuse_file(packed_.path(),
                  "it unpacks to more than the limit of {} MiB; unpack it with gunzip",
                  limit >> 20);
    }
    try {
      plain_.write_at(written_.bytes, std::as_bytes(std::span(text)));
    } catch (const std::system_error& error) {
      throw std::system_error(error.code(),
                              "cannot unpack " + packed_.path().string() + " in TMPDIR");
    }
    if (const std::size_t last = text.rfind('\n'); last != text.npos)
      written_.in_whole_lines = written_.bytes + last + 1;
    written_.bytes += text.size();
  }

  const File& packed_;
  File plain_;
  std::uint64_t at_ = 0;
  Written written_;
};

}  // namespace

File open_unpacked(const std::filesystem::path& path, ReadContext& context) {
  if (std::error_code ignored; std::filesystem::is_other(path, ignored)) {
    refuse_file(path, "a pipe or device cannot be read; save it to a file first");
  }
  File stored = File::for_reading(path);
  const bool is_gzip = stored.bytes_at(0, 2) == "\x1F\x8B";
  File file = is_gzip ? Gunzip(stored).unpack(context) : std::move(stored);
  const std::string start = file.bytes_at(0, 8);
  if (start.empty()) refuse_file(path, "the file is empty");
  for (const char* packed : {"\x1F\x8B", "\x28\xB5\x2F\xFD", "\xFD\x37zXZ", "BZh9", "PK\x03\x04"}) {
    if (!start.starts_with(packed)) continue;
    refuse_file(path,
                "the file is compressed, and not by gzip alone; unpack it, or save it as CSV");
  }
  return file;
}

}  // namespace activedisks
