#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

namespace activedisks {

/// Saves objects to bytes, or restores them, exactly. A class lists its fields once, for both:
///
///     void transfer(Archive& archive) { archive(count_, sums_); }
///
/// Numbers and plain structs are copied as they lie in memory, so a plain struct must have no
/// padding. The order of the fields is part of the checkpoint's format.
class Archive {
 public:
  /// Formats 1 and 2 have no sections: they hold the same fields, one after another.
  static constexpr std::uint64_t latest_format = 3;

  /// A part that is found by its name. Changing its fields needs a new version, and the old ones
  /// must still be read.
  struct Section {
    std::string name;
    std::uint64_t version;
    std::function<void(Archive&)> transfer;
  };

  /// An archive that saves.
  Archive() = default;
  /// An archive that restores from `bytes`, which must outlive it.
  explicit Archive(std::span<const std::byte> bytes, std::uint64_t format = latest_format)
      : restoring_(true), format_(format), unread_(bytes) {}

  template <class... Fields>
  void operator()(Fields&... fields) {
    (field(fields), ...);
  }

  /// Transfers each in turn, in whatever order they were saved. Throws InputError unless the same
  /// ones were saved, in these versions or earlier ones.
  void sections(const std::vector<Section>& parts);

  bool restoring() const { return restoring_; }
  std::uint64_t format() const { return format_; }
  /// Of the section that is being transferred. It is zero in formats 1 and 2.
  std::uint64_t version() const { return version_; }
  const std::vector<std::byte>& saved() const { return saved_; }
  /// XXH64, with which a file can show that such bytes are whole.
  static std::uint64_t checksum(std::span<const std::byte> bytes);
  std::size_t unread() const { return unread_.size(); }

  /// Throws InputError unless what was restored makes sense.
  static void require(bool condition);

 private:
  template <class T>
  static constexpr bool has_transfer = requires(T& object, Archive& archive) {
    object.transfer(archive);
  };
  template <class T>
  static constexpr bool is_plain =
      std::is_trivially_copyable_v<T> && !has_transfer<T> && !std::is_same_v<T, bool>;

  void save_section(Section part);
  void copy(void* data, std::size_t size);
  /// Transfers a length, and refuses one that the remaining bytes cannot hold.
  std::size_t length(std::size_t current, std::size_t bytes_each);

  void field(bool& flag);
  void field(std::string& text);

  template <class T>
  void field(T& object) {
    if constexpr (has_transfer<T>) {
      object.transfer(*this);
    } else {
      static_assert(is_plain<T>, "give this type a transfer(Archive&)");
      copy(&object, sizeof(T));
    }
  }

  template <class T>
  void field(std::optional<T>& maybe) {
    bool present = maybe.has_value();
    field(present);
    if (restoring_) maybe = present ? std::optional<T>(T{}) : std::nullopt;
    if (present) field(*maybe);
  }

  template <class T>
  void field(std::vector<T>& items) {
    if constexpr (is_plain<T>) {
      items.resize(length(items.size(), sizeof(T)));
      copy(items.data(), items.size() * sizeof(T));
    } else {
      const std::size_t count = length(items.size(), 1);
      if (restoring_) items.clear();
      for (std::size_t i = 0; i < count; ++i) field(restoring_ ? items.emplace_back() : items[i]);
    }
  }

  template <class Key, class T>
  void field(std::map<Key, T>& entries) {
    const std::size_t count = length(entries.size(), 1);
    if (restoring_) entries.clear();
    auto next = entries.begin();
    for (std::size_t i = 0; i < count; ++i) {
      Key key = restoring_ ? Key{} : (next++)->first;
      field(key);
      field(entries[key]);
    }
  }

  bool restoring_ = false;
  std::uint64_t format_ = latest_format;
  std::uint64_t version_ = 0;
  std::span<const std::byte> unread_;
  std::vector<std::byte> saved_;
};

}  // namespace activedisks
