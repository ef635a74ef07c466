#include "io/file.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>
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
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) throw_read_error(path, errno);
  return {descriptor, path};
}

File File::for_updating(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDWR | O_CLOEXEC);
  if (descriptor < 0) throw_write_error(path, errno);
  return {descriptor, path};
}

File File::create(const std::filesystem::path& path, const std::filesystem::path& shown_as) {
  const int descriptor = open(path.c_str(), O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor < 0) throw_write_error(shown_as, errno);
  return {descriptor, shown_as};
}

File File::temporary(const std::filesystem::path& shown_as) {
  std::string name = std::filesystem::temp_directory_path() / "activedisks-XXXXXX";
  const int descriptor = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor < 0) throw_write_error(name, errno);
  unlink(name.c_str());
  return {descriptor, shown_as};
}

File File::reopened() const {
  rewind();
  const int descriptor = fcntl(descriptor_, F_DUPFD_CLOEXEC, 0);
  if (descriptor < 0) throw_read_error(path_, errno);
  return {descriptor, path_};
}

File::File(int descriptor, std::filesystem::path path)
    : descriptor_(descriptor), path_(std::move(path)) {}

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

std::optional<std::uint64_t> File::find(std::string_view bytes, std::uint64_t from) const {
  constexpr std::uint64_t stride = 1 << 16;
  std::string block;
  for (const std::uint64_t end = size(); from < end; from += stride) {
    block.resize(std::min(stride + bytes.size(), end - from));
    read_at(from, std::as_writable_bytes(std::span(block)));
    if (const std::size_t at = block.find(bytes); at != std::string::npos) return from + at;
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
