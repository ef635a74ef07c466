#pragma once

#include <vector>

#include "io/file.hpp"
#include "io/text/encoding.hpp"

namespace activedisks {

/// A comment that stands where gzip data was cut, if more was appended afterwards.
constexpr std::string_view cut_mark = "# activedisks: the gzip data was cut here";

/// The lines of a text file as clean UTF-8, whatever its encoding and line ends.
class LineReader {
 public:
  static constexpr std::size_t max_line_bytes = 1 << 20;

  struct Line {
    std::uint64_t number;
    std::string text;
  };

  explicit LineReader(File file) : file_(std::move(file)) {}
  explicit LineReader(const std::filesystem::path& path) : LineReader(File::for_reading(path)) {}

  /// Without its line end. Valid until the next call.
  std::optional<std::string_view> next();

  void rewind();
  /// From now on it gives these lines, and no others.
  void replay(std::vector<Line> lines);

  /// The number of the last line, from 1.
  std::uint64_t number() const { return number_; }
  /// Whether the file ended in the middle of the last line.
  bool unterminated() const { return unterminated_; }
  /// At least as many as are left to read.
  std::uint64_t characters_left() const;

  /// Throws: "<file>, line <number>: <cause>".
  template <class Error = InputError, class... Values>
  [[noreturn]] void fail_at(std::uint64_t line, fmt::format_string<Values...> cause,
                            Values&&... values) const {
    throw Error(fmt::format("{}, line {}: {}", file_.path().string(), line,
                            fmt::format(cause, std::forward<Values>(values)...)));
  }
  template <class Error = InputError, class... Values>
  [[noreturn]] void fail(fmt::format_string<Values...> cause, Values&&... values) const {
    fail_at<Error>(number_, cause, std::forward<Values>(values)...);
  }

 private:
  /// Decodes another block. False at the end of the file.
  bool refill();
  void unify_line_ends(std::size_t from);

  File file_;
  std::optional<Encoding> encoding_;
  std::vector<std::byte> undecoded_;
  std::uint64_t bytes_decoded_ = 0;
  bool after_carriage_return_ = false;
  std::string text_;
  std::size_t cursor_ = 0;
  std::string cleaned_;
  std::uint64_t number_ = 0;
  bool unterminated_ = false;
  std::vector<Line> replayed_;
};

}  // namespace activedisks
