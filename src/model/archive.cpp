#include "activedisks/archive.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <bit>
#include <cstring>
#include <utility>

#include "activedisks/errors.hpp"

namespace activedisks {

static_assert(std::endian::native == std::endian::little, "stored numbers are little-endian");

void Archive::require(bool condition) {
  if (!condition) throw InputError("the stored data is incomplete or inconsistent");
}

std::uint64_t Archive::checksum(std::span<const std::byte> bytes) {
  return XXH64(bytes.data(), bytes.size(), 0);
}

void Archive::save_section(Section part) {
  std::uint64_t size = 0;
  (*this)(part.name, part.version, size);
  const std::size_t begin = saved_.size();
  const std::uint64_t outer = std::exchange(version_, part.version);
  part.transfer(*this);
  version_ = outer;
  size = saved_.size() - begin;
  std::memcpy(saved_.data() + begin - sizeof size, &size, sizeof size);
}

void Archive::sections(const std::vector<Section>& parts) {
  if (format_ < 3) {
    for (const Section& part : parts) part.transfer(*this);
    return;
  }
  const std::size_t count = length(parts.size(), 1);
  if (!restoring_) {
    for (const Section& part : parts) save_section(part);
    return;
  }
  std::map<std::string, Archive> stored;
  for (std::size_t i = 0; i < count; ++i) {
    std::string name;
    Archive section({}, format_);
    (*this)(name, section.version_);
    const std::size_t size = length(0, 1);
    section.unread_ = unread_.first(size);
    unread_ = unread_.subspan(size);
    require(stored.emplace(name, section).second);
  }
  for (const Section& part : parts) {
    auto found = stored.extract(part.name);
    if (!found) throw InputError("it lacks the section '" + part.name + "'");
    if (found.mapped().version_ > part.version)
      throw InputError("its section '" + part.name + "' is from a later release");
    part.transfer(found.mapped());
    require(found.mapped().unread() == 0);
  }
  if (!stored.empty())
    throw InputError("its section '" + stored.begin()->first + "' is from a later release");
}

void Archive::copy(void* data, std::size_t size) {
  if (size == 0) return;
  if (restoring_) {
    require(size <= unread_.size());
    std::memcpy(data, unread_.data(), size);
    unread_ = unread_.subspan(size);
  } else {
    // With room to spare, so that the next field does not move a large array that was just saved.
    if (size > saved_.capacity() - saved_.size()) saved_.reserve(2 * (saved_.size() + size));
    const auto* const bytes = static_cast<const std::byte*>(data);
    saved_.insert(saved_.end(), bytes, bytes + size);
  }
}

std::size_t Archive::length(std::size_t current, std::size_t bytes_each) {
  std::uint64_t count = current;
  copy(&count, sizeof count);
  if (restoring_) require(count <= unread_.size() / bytes_each);
  return count;
}

void Archive::field(bool& flag) {
  std::uint8_t byte = flag ? 1 : 0;
  field(byte);
  flag = byte != 0;
}

void Archive::field(std::string& text) {
  text.resize(length(text.size(), 1));
  copy(text.data(), text.size());
}

}  // namespace activedisks
