#pragma once

#include <vector>

#include "io/file.hpp"
#include "io/gsd/layout.hpp"

namespace activedisks::gsd {

/// Finds and reads the chunks of a GSD file's whole frames. The index stays on the disk.
class ChunkReader {
 public:
  explicit ChunkReader(File file);
  explicit ChunkReader(const std::filesystem::path& path) : ChunkReader(File::for_reading(path)) {}

  const std::filesystem::path& path() const { return file_.path(); }
  const Header& header() const { return header_; }
  const std::vector<std::string>& names() const { return names_; }
  std::uint64_t frames() const { return contents_.frames; }
  /// Whether something broken follows the whole frames.
  bool cut_short() const { return cut_short_; }

  /// Whether any whole frame has this chunk.
  bool holds(std::string_view name) const;
  std::vector<Entry> entries_of(std::uint64_t frame) const;
  std::optional<Entry> find(std::span<const Entry> entries, std::string_view name) const;
  /// Rows as they lie in the file.
  void read(const Entry& entry, std::uint64_t first_row, std::span<std::byte> rows) const;

 private:
  /// The part of an index that lists whole frames.
  struct Contents {
    IndexBlock index;
    std::uint64_t frames = 0;
    std::uint64_t data_end = 0;
    bool broken = false;
    std::vector<bool> names_used;
  };

  void read_header();
  void read_names();
  bool is_sound(const Entry& entry) const;
  Contents survey(IndexBlock index) const;
  Contents survey_outgrown_indexes() const;
  Entry entry_at(std::uint64_t location, std::uint64_t position) const;

  File file_;
  Header header_;
  std::uint64_t size_ = 0;
  std::vector<std::string> names_;
  Contents contents_;
  bool cut_short_ = false;
};

}  // namespace activedisks::gsd
