#pragma once

#include <cstdint>
#include <vector>

namespace activedisks::event {

/// The sleeping disks, by the sweep at whose start they wake. Each sweep has a ring of links, which
/// begins and ends at a link of its own.
class Calendar {
 public:
  /// No disk is entered for a sweep this far ahead.
  static constexpr std::uint32_t horizon = 1 << 13;

  explicit Calendar(std::uint32_t disks) : disks_(disks), links_(disks + horizon) {
    for (std::uint32_t k = 0; k < links_.size(); ++k) links_[k] = {k, k};
  }

  /// After those that are there already.
  void enter(std::uint32_t disk, std::uint64_t sweep) {
    const std::uint32_t head = head_of(sweep);
    links_[disk] = {links_[head].previous, head};
    links_[links_[head].previous].next = disk;
    links_[head].previous = disk;
  }

  void strike(std::uint32_t disk) {
    const auto [previous, next] = links_[disk];
    links_[previous].next = next;
    links_[next].previous = previous;
  }

  /// `visit` may enter its disk for another sweep.
  template <class Visit>
  void for_each(std::uint64_t sweep, Visit visit) const {
    for (std::uint32_t disk = links_[head_of(sweep)].next; disk < disks_;) {
      const std::uint32_t next = links_[disk].next;
      visit(disk);
      disk = next;
    }
  }

  void clear(std::uint64_t sweep) { links_[head_of(sweep)] = {head_of(sweep), head_of(sweep)}; }

 private:
  struct Link {
    std::uint32_t previous;
    std::uint32_t next;
  };

  std::uint32_t head_of(std::uint64_t sweep) const { return disks_ + sweep % horizon; }

  std::uint32_t disks_;
  std::vector<Link> links_;
};

}  // namespace activedisks::event
