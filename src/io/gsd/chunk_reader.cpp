#include "io/gsd/chunk_reader.hpp"

#include <algorithm>

namespace activedisks::gsd {

ChunkReader::ChunkReader(File file) : file_(std::move(file)) {
  read_header();
  // Taken after the header, so that it covers all that a running writer has committed.
  size_ = file_.size();
  read_names();
  contents_ = survey(header_.index);
  cut_short_ = contents_.broken;
  if (cut_short_) {
    Contents older = survey_outgrown_indexes();
    if (older.frames > contents_.frames) contents_ = std::move(older);
  }
}

void ChunkReader::read_header() {
  const std::size_t length = file_.read(bytes_in(header_));
  if (length < sizeof(magic_number) || header_.magic != magic_number)
    refuse_file(path(), "not a GSD file");
  if (length < sizeof(Header)) refuse_file(path(), "the file ends inside its header");
  if (header_.file_version >= version(3, 0)) {
    refuse_file(path(), "GSD version {} is newer than this program", header_.file_version >> 16);
  }
}

void ChunkReader::read_names() {
  constexpr std::uint64_t max_segments = 1 << 18;
  constexpr std::size_t max_names = 1 << 16;
  if (header_.names_location > size_ ||
      header_.name_segments > (size_ - header_.names_location) / name_segment) {
    refuse_file(path(), "the header claims more chunk names than the file holds");
  }
  const std::string block = file_.bytes_at(
      header_.names_location, std::min(header_.name_segments, max_segments) * name_segment);
  const bool padded = header_.file_version < version(2, 0);
  for (std::size_t at = 0; at < block.size() && block[at] != '\0' && names_.size() < max_names;) {
    const std::size_t room = padded ? name_segment : block.size();
    const std::string_view rest = std::string_view(block).substr(at, room);
    names_.emplace_back(rest.substr(0, rest.find('\0')));
    at += padded ? name_segment : names_.back().size() + 1;
  }
}

bool ChunkReader::is_sound(const Entry& entry) const {
  if (size_of(entry.type) == 0 || entry.name >= names_.size()) return false;
  if (entry.frame >= size_ / sizeof(Entry) || entry.location > size_) return false;
  return entry.columns == 0 || entry.rows <= (size_ - entry.location) / entry.row_bytes();
}

Entry ChunkReader::entry_at(std::uint64_t location, std::uint64_t position) const {
  Entry entry;
  file_.read_at(location + position * sizeof(Entry), bytes_in(entry));
  return entry;
}

ChunkReader::Contents ChunkReader::survey(IndexBlock index) const {
  const std::uint64_t present = (size_ - std::min(size_, index.location)) / sizeof(Entry);
  Contents whole{.index = {index.location, 0}, .names_used = std::vector<bool>(names_.size())};
  std::vector<Entry> open_frame;
  const auto close_frame = [&] {
    for (const Entry& entry : open_frame) {
      whole.frames = entry.frame + 1;
      whole.data_end = std::max(whole.data_end, entry.end());
      whole.names_used[entry.name] = true;
      ++whole.index.entries;
    }
    open_frame.clear();
  };

  for (std::uint64_t position = 0; position < index.entries; ++position) {
    whole.broken = position >= present || open_frame.size() > names_.size();
    if (whole.broken) return whole;
    const Entry entry = entry_at(index.location, position);
    if (entry.location == 0) break;
    if (!open_frame.empty() && entry.frame != open_frame.back().frame) close_frame();
    whole.broken = entry.frame < whole.frames || !is_sound(entry);
    if (whole.broken) return whole;
    open_frame.push_back(entry);
  }
  close_frame();
  return whole;
}

/// A full index is copied to the end of the file, where a cut can remove it. The outgrown copies
/// remain: the first follows the header, and all begin with the same entry.
ChunkReader::Contents ChunkReader::survey_outgrown_indexes() const {
  constexpr std::uint64_t unbounded = ~std::uint64_t{0};
  Contents best = survey({sizeof(Header), unbounded});
  if (best.frames == 0) return best;
  const std::string first = file_.bytes_at(sizeof(Header), sizeof(Entry));
  while (const auto location = file_.find(first, best.data_end)) {
    Contents later = survey({*location, unbounded});
    if (later.frames <= best.frames) break;
    best = std::move(later);
  }
  return best;
}

bool ChunkReader::holds(std::string_view name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  return found != names_.end() && contents_.names_used[found - names_.begin()];
}

std::vector<Entry> ChunkReader::entries_of(std::uint64_t frame) const {
  const auto [location, count] = contents_.index;
  std::uint64_t first = 0;
  for (std::uint64_t beyond = count; first < beyond;) {
    const std::uint64_t middle = first + (beyond - first) / 2;
    if (entry_at(location, middle).frame < frame) {
      first = middle + 1;
    } else {
      beyond = middle;
    }
  }
  std::vector<Entry> entries;
  for (; first < count; ++first) {
    const Entry entry = entry_at(location, first);
    if (entry.frame != frame) break;
    if (!is_sound(entry)) refuse_file(path(), "the file changed while it was being read");
    entries.push_back(entry);
  }
  return entries;
}

std::optional<Entry> ChunkReader::find(std::span<const Entry> entries,
                                       std::string_view name) const {
  for (const Entry& entry : entries) {
    if (names_[entry.name] == name) return entry;
  }
  return std::nullopt;
}

void ChunkReader::read(const Entry& entry, std::uint64_t first_row,
                       std::span<std::byte> rows) const {
  file_.read_at(entry.location + first_row * entry.row_bytes(), rows);
}

}  // namespace activedisks::gsd
