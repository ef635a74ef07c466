#include "io/file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>

namespace activedisks {
namespace {

[[noreturn]] void throw_read_error(const std::filesystem::path& path, int error_number) {
  throw InputError("cannot read " + path.string() + ": " +
                   std::generic_category().message(error_number));
}

/// Repeats a system call that a signal interrupted.
template <class Call>
auto uninterrupted(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

/// A write past `ulimit -f` would kill the process with SIGXFSZ rather than fail.
bool past_size_limit(std::uint64_t size) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && size > limit.rlim_cur;
}

}  // namespace

void throw_write_error(const std::filesystem::path& path, int error_number) {
  throw std::system_error(error_number, std::generic_category(), "cannot write " + path.string());
}

File File::for_reading(const std::filesystem::path& path) {
  return {open(path.c_str(), O_RDONLY | O_CLOEXEC), path, throw_read_error};
}

File File::for_updating(const std::filesystem::path& path) {
  return {open(path.c_str(), O_RDWR | O_CLOEXEC), path, throw_write_error};
}

File File::create(const std::filesystem::path& path, const std::filesystem::path& shown_as) {
  constexpr int flags = O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC;
  return {open(path.c_str(), flags, 0666), shown_as, throw_write_error};
}

File File::temporary(const std::filesystem::path& shown_as) {
  std::string name = std::filesystem::temp_directory_path() / "activedisks-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) throw_write_error(name, errno);
  unlink(name.c_str());
  return {descriptor, shown_as, throw_write_error};
}

File File::reopened() const {
  rewind();
  return {fcntl(descriptor_, F_DUPFD_CLOEXEC, 0), path_, throw_read_error};
}

File::File(int descriptor, const std::filesystem::path& path,
           void (*fail)(const std::filesystem::path&, int))
    : descriptor_(descriptor) {
  if (descriptor < 0) fail(path, errno);
  path_ = path;
}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), path_(std::move(other.path_)) {}

File::~File() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t File::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) throw_read_error(path_, errno);
  return status.st_size;
}

std::size_t File::read(std::span<std::byte> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const ssize_t count = uninterrupted(
        [&] { return ::read(descriptor_, buffer.data() + filled, buffer.size() - filled); });
    if (count < 0) throw_read_error(path_, errno);
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

void File::rewind() const {
  if (lseek(descriptor_, 0, SEEK_SET) != 0) throw_read_error(path_, errno);
}

void File::read_at(std::uint64_t offset, std::span<std::byte> buffer) const {
  while (!buffer.empty()) {
    const ssize_t count =
        uninterrupted([&] { return pread(descriptor_, buffer.data(), buffer.size(), offset); });
    if (count < 0) throw_read_error(path_, errno);
    if (count == 0) refuse_file(path_, "the file shrank while it was being read");
    buffer = buffer.subspan(count);
    offset += count;
  }
}

std::string File::bytes_at(std::uint64_t offset, std::size_t count) const {
  std::string bytes(std::min(count, std::max(size(), offset) - offset), '\0');
  read_at(offset, std::as_writable_bytes(std::span(bytes)));
  return bytes;
}

std::optional<std::uint64_t> File::find(std::string_view bytes, std::uint64_t from) const {
  constexpr std::uint64_t stride = 1 << 16;
  for (; from < size(); from += stride) {
    const std::size_t at = bytes_at(from, stride + bytes.size()).find(bytes);
    if (at != std::string::npos) return from + at;
  }
  return std::nullopt;
}

void File::write_at(std::uint64_t offset, std::span<const std::byte> bytes) {
  if (past_size_limit(offset + bytes.size())) throw_write_error(path_, EFBIG);
  while (!bytes.empty()) {
    const ssize_t count =
        uninterrupted([&] { return pwrite(descriptor_, bytes.data(), bytes.size(), offset); });
    if (count <= 0) throw_write_error(path_, count < 0 ? errno : ENOSPC);
    bytes = bytes.subspan(count);
    offset += count;
  }
}

void File::truncate(std::uint64_t size) {
  if (uninterrupted([&] { return ftruncate(descriptor_, size); }) != 0) {
    throw_write_error(path_, errno);
  }
}

void File::sync() {
  // EINVAL comes from file systems that have nothing to flush.
  if (uninterrupted([&] { return fsync(descriptor_); }) != 0 && errno != EINVAL) {
    throw_write_error(path_, errno);
  }
}

}  // namespace activedisks
