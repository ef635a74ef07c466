#include "io/gsd/chunk_writer.hpp"

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "io/gsd/chunk_reader.hpp"

namespace activedisks::gsd {
namespace {

constexpr std::uint64_t first_index_entries = 128;
constexpr std::uint64_t most_names = 31;
constexpr std::uint64_t block_bytes = 1 << 18;

constexpr Header empty_header{
    // The gsd package cannot open an index of no entries, so it is shown one that is zero.
    .index = {sizeof(Header), 1},
    .names_location = sizeof(Header) + first_index_entries * sizeof(Entry),
    .name_segments = 16,
    .schema_version = version(1, 4),
    .file_version = version(2, 0),
    .application = {"activedisks"},
    .schema = {"hoomd"}};

constexpr std::uint64_t data_start =
    empty_header.names_location + empty_header.name_segments * name_segment;

/// The room that a file's indexes have. Each holds twice as many frames as the last.
struct IndexRoom {
  /// More than a frame has, so that a zero entry ends even a full index.
  std::uint64_t entries_per_frame;

  explicit IndexRoom(std::size_t names) : entries_per_frame(names < 16 ? 16 : most_names + 1) {}

  std::uint64_t first_capacity() const { return first_index_entries / entries_per_frame; }
  std::uint64_t capacity_for(std::uint64_t frames) const {
    return std::max(first_capacity(), std::bit_ceil(frames));
  }
  std::uint64_t bytes_for(std::uint64_t frames) const {
    return frames * entries_per_frame * sizeof(Entry);
  }
};

std::uint64_t end_of(IndexBlock index) { return index.location + index.entries * sizeof(Entry); }

}  // namespace

void ChunkWriter::format(File& file) {
  file.write_at(0, std::as_bytes(std::span(&empty_header, 1)));
  ChunkWriter(file).write_zeros(sizeof(Header), data_start);
}

ChunkWriter::ChunkWriter(File& file) : file_(file), index_{sizeof(Header), 0}, end_(data_start) {}

void ChunkWriter::rewind_to(std::uint64_t frames) {
  const ChunkReader old(file_.path());
  if (old.frames() < frames) {
    refuse_file(old.path(), "it holds {} whole frames, but {} were written", old.frames(), frames);
  }
  const auto require_ours = [&](bool condition) {
    if (!condition)
      refuse_file(old.path(),
                  "it was written or changed by another program, so it cannot be extended");
  };
  const auto last_entry = [&](std::uint64_t frame) {
    const std::vector<Entry> entries = old.entries_of(frame);
    require_ours(!entries.empty() && entries.size() == old.names().size());
    return entries.back();
  };
  require_ours(old.header().application == empty_header.application &&
               old.names().size() <= most_names);

  // The index of that time lies right after the frame that filled the one before it.
  const IndexRoom room(old.names().size());
  const std::uint64_t capacity = room.capacity_for(frames);
  const IndexBlock index{
      capacity == room.first_capacity() ? sizeof(Header) : last_entry(capacity / 2 - 1).end(),
      frames * old.names().size()};
  const std::uint64_t index_end = index.location + room.bytes_for(capacity);
  const Entry last = last_entry(frames - 1);
  require_ours(index_end <= last.location);
  Entry listed;
  file_.read_at(end_of(index) - sizeof(Entry), bytes_in(listed));
  require_ours(listed.location == last.location);

  commit(index);
  names_ = old.names();
  frames_ = frames;
  end_ = last.end();
  file_.sync();
  write_zeros(end_of(index), index_end);
  file_.truncate(end_);
}

void ChunkWriter::append(std::span<const Chunk> chunks) {
  agree_on_names(chunks);
  IndexBlock index = index_;
  try {
    std::uint64_t location = end_;
    if (const IndexRoom room(names_.size()); frames_ == room.capacity_for(frames_)) {
      write_larger_index();
      index.location = end_;
      location += room.bytes_for(2 * frames_);
    }
    const std::vector<Entry> entries = write_data(chunks, location);
    file_.write_at(end_of(index), std::as_bytes(std::span(entries)));
    index.entries += entries.size();
    commit(index);
    end_ = entries.back().end();
    ++frames_;
  } catch (...) {
    file_.truncate(end_);  // On a full disk, a checkpoint may need the room.
    throw;
  }
}

/// The gsd package fails on a logged name that frame 0 lacks, and it fills a chunk that a later
/// frame lacks from frame 0. So frame 0 settles the names.
void ChunkWriter::agree_on_names(std::span<const Chunk> chunks) {
  std::vector<std::string> names;
  for (const Chunk& chunk : chunks) names.emplace_back(chunk.name);
  if (frames_ > 0) {
    if (names == names_) return;
    throw std::invalid_argument("every frame of a trajectory must have the fields of the first");
  }
  std::string block;
  for (const std::string& name : names) block += name + '\0';
  block.resize(empty_header.name_segments * name_segment);
  file_.write_at(empty_header.names_location, std::as_bytes(std::span(block)));
  names_ = std::move(names);
}

void ChunkWriter::write_larger_index() {
  const std::uint64_t used = index_.entries * sizeof(Entry);
  std::vector<std::byte> block;
  for (std::uint64_t done = 0; done < used; done += block.size()) {
    block.resize(std::min(block_bytes, used - done));
    file_.read_at(index_.location + done, block);
    file_.write_at(end_ + done, block);
  }
  write_zeros(end_ + used, end_ + IndexRoom(names_.size()).bytes_for(2 * frames_));
  // After a power cut, the header must not point to an index that never reached the disk.
  file_.sync();
}

std::vector<Entry> ChunkWriter::write_data(std::span<const Chunk> chunks, std::uint64_t location) {
  std::vector<Entry> entries;
  std::vector<std::byte> pending;
  const auto flush = [&] {
    file_.write_at(location, pending);
    location += pending.size();
    pending.clear();
  };
  for (const Chunk& chunk : chunks) {
    const Entry entry{.frame = frames_,
                      .rows = chunk.rows,
                      .location = location + pending.size(),
                      .columns = chunk.columns,
                      .name = static_cast<std::uint16_t>(entries.size()),
                      .type = chunk.type};
    entries.push_back(entry);
    const std::uint64_t block_rows = block_bytes / entry.row_bytes();
    for (std::uint64_t row = 0; row < chunk.rows; row += block_rows) {
      const std::size_t bytes = std::min(block_rows, chunk.rows - row) * entry.row_bytes();
      pending.resize(pending.size() + bytes);
      chunk.fill(row, std::span(pending).last(bytes));
      if (pending.size() > block_bytes / 2) flush();
    }
  }
  flush();
  return entries;
}

void ChunkWriter::write_zeros(std::uint64_t from, std::uint64_t to) {
  const std::vector<std::byte> zeros(std::min(block_bytes, to - from));
  for (; from < to; from += zeros.size()) {
    file_.write_at(from, std::span(zeros).first(std::min<std::uint64_t>(zeros.size(), to - from)));
  }
}

void ChunkWriter::commit(IndexBlock index) {
  file_.write_at(offsetof(Header, index), bytes_in(index));
  index_ = index;
}

}  // namespace activedisks::gsd
