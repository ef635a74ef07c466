#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "activedisks/errors.hpp"

namespace activedisks {

/// An open file, unbuffered, so that writes reach the system in the order in which they are made.
/// A file that cannot be read throws InputError; one that cannot be written, std::system_error.
class File {
 public:
  static File for_reading(const std::filesystem::path& path);
  /// Opens an existing file to read and write.
  static File for_updating(const std::filesystem::path& path);
  /// Makes a new file. Errors speak of `shown_as`.
  static File create(const std::filesystem::path& path, const std::filesystem::path& shown_as);

  /// A file with no name, which goes when it is closed. It stands for `shown_as`.
  static File temporary(const std::filesystem::path& shown_as);
  /// The same file, from its start. The two share their place in it.
  File reopened() const;

  File(File&& other) noexcept;
  File& operator=(File&&) = delete;
  ~File();

  const std::filesystem::path& path() const { return path_; }
  std::uint64_t size() const;

  /// Reads on from the last call, from a pipe too. Fills `buffer` unless the file ends first.
  std::size_t read(std::span<std::byte> buffer);
  void rewind() const;
  void read_at(std::uint64_t offset, std::span<std::byte> buffer) const;
  /// Fewer than `count` if the file ends first.
  std::string bytes_at(std::uint64_t offset, std::size_t count) const;
  /// Where these bytes next occur.
  std::optional<std::uint64_t> find(std::string_view bytes, std::uint64_t from) const;

  void write_at(std::uint64_t offset, std::span<const std::byte> bytes);
  void truncate(std::uint64_t size);
  /// Returns once everything written is on the disk.
  void sync();

 private:
  /// Calls `fail` if the descriptor is that of a failed call.
  File(int descriptor, const std::filesystem::path& path,
       void (*fail)(const std::filesystem::path&, int));

  int descriptor_;
  std::filesystem::path path_;
};

/// Throws InputError: "<path>: <cause>".
template <class... Values>
[[noreturn]] void refuse_file(const std::filesystem::path& path,
                              fmt::format_string<Values...> cause, Values&&... values) {
  throw InputError(path.string() + ": " + fmt::format(cause, std::forward<Values>(values)...));
}

/// Throws std::system_error: "cannot write <path>: <cause>".
[[noreturn]] void throw_write_error(const std::filesystem::path& path, int error_number);

}  // namespace activedisks
