#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "activedisks/snapshot.hpp"
#include "activedisks/sums.hpp"
#include "model/parallel.hpp"

namespace activedisks::structure {

/// Which periodic copy of the box, each component being −1, 0 or 1 for a neighbour.
using Image = Vector2<int>;

/// The disks of a frame, wrapped into the box, in horizontal rows that are each sorted by x.
///
/// Neighbours are found by sliding a window along two rows. Unlike a grid of cells this serves
/// every cutoff, stores nothing for empty space, and stays fast for a dense drop in a vast box.
class SortedDisks {
 public:
  struct Disk {
    Vec2 position;
    std::uint32_t id;
    std::uint32_t row;
  };

  /// Searches are fastest for contacts at this distance.
  SortedDisks(const Snapshot& snapshot, double contact_distance)
      : SortedDisks(snapshot, contact_distance, snapshot.periods()) {}
  SortedDisks(const Snapshot& snapshot, double contact_distance, Box box);
  /// In rows of about this height, however much the disks overlap.
  static SortedDisks in_rows(const Snapshot& snapshot, double height) {
    return {snapshot, snapshot.periods(), height};
  }

  Box box() const { return box_; }
  std::size_t size() const { return size_; }
  std::span<const Disk> disks() const { return {disks_.get(), size_}; }
  const Disk& operator[](std::size_t i) const { return disks_[i]; }
  double diameter(std::size_t i) const { return diameters_.empty() ? 1 : diameters_[i]; }
  double largest_diameter() const { return largest_diameter_; }

  /// The furthest apart that two disks can touch.
  double widest(double contact_distance) const {
    return touching(contact_distance, largest_diameter_, largest_diameter_);
  }

  /// Bands are runs of whole rows, the units of parallel work.
  std::size_t bands() const { return piece_count(size_); }
  Range disks_of_band(std::size_t band) const;

  /// Parts of two rows, whose disks may be close.
  struct RowPair {
    Range own;
    Range other;
    /// Of the other.
    Image image;
    /// No disk of the other has a lower y.
    double floor = 0;
    /// Whether the two are the very same, so that each pair is there twice.
    bool is_one_row = false;
  };

  /// Those that hold each pair closer than `cutoff` once, with the own disk in the band.
  template <class Visit>
  void for_each_row_pair(std::size_t band, double cutoff, Visit visit) const {
    const Range rows = rows_of_band(band);
    const std::int64_t reach = rows_within(cutoff);
    for (std::size_t row = rows.begin; row < rows.end; ++row) {
      const Range own = disks_of_row(row);
      const Range left = near_left_edge(own, cutoff);
      const Range right = near_right_edge(own, cutoff);
      visit({.own = own, .other = own, .image = {}, .is_one_row = true});
      visit({right, own, {1, 0}});
      for (std::int64_t step = 1;; ++step) {
        const auto [other, image_y, rows_apart] = row_after(row, step);
        if (rows_apart > reach) break;
        // A little low, for the rounding.
        const double floor = (disks_[other.begin].row - 1e-3) / rows_per_length_;
        visit({left, near_right_edge(other, cutoff), {-1, image_y}, floor});
        visit({own, other, {0, image_y}, floor});
        visit({right, other, {1, image_y}, floor});
      }
    }
  }

  /// Calls visit(i, j, distance², image of j) once for each pair closer than `cutoff` whose disk i
  /// is in the band. Every adjacent image counts, so in a tiny box a disk may meet itself.
  template <class Visit>
  void for_each_pair(std::size_t band, double cutoff, Visit visit) const {
    for_each_row_pair(band, cutoff, [&](const RowPair& rows) {
      if (rows.is_one_row) return pairs_within(rows.own, cutoff, visit);
      pairs_between(rows.own, rows.other, rows.image, cutoff, visit);
    });
  }

  /// The same for the pairs whose disk i is among a few, which are in order.
  template <class Visit>
  void for_each_pair_of(std::span<const std::uint32_t> few, std::size_t band, double cutoff,
                        Visit visit) const {
    for_each_row_pair(band, cutoff, [&](const RowPair& rows) {
      for (auto i = std::ranges::lower_bound(few, rows.own.begin);
           i != few.end() && *i < rows.own.end; ++i) {
        const Range other{rows.is_one_row ? *i + 1 : rows.other.begin, rows.other.end};
        pairs_between({*i, *i + 1}, other, rows.image, cutoff, visit);
      }
    });
  }

  /// The same for the pairs that touch, as two disks of diameter 1 do at `contact_distance`.
  template <class Visit>
  void for_each_contact(std::size_t band, double contact_distance, Visit visit) const {
    for_each_pair(band, widest(contact_distance),
                  [&](std::size_t i, std::size_t j, double squared, Image image) {
                    if (touch(i, j, squared, contact_distance)) visit(i, j, image);
                  });
  }

  struct Neighbour {
    std::uint32_t index;
    Vec2 separation;
  };

  /// Replaces `found` by the disks that touch disk i, itself included.
  void find_contacts(std::size_t i, double contact_distance, std::vector<Neighbour>& found) const;

 private:
  /// Only occupied rows are stored.
  struct Row {
    std::uint32_t number;
    std::uint32_t begin;
  };
  struct NearbyRow {
    Range disks;
    int image_y;
    std::int64_t rows_apart;
  };

  SortedDisks(const Snapshot& snapshot, Box box, double row_height);
  std::vector<std::uint32_t> scatter(const Snapshot& snapshot, int bucket_bits);
  void refuse_heaps() const;

  /// For two disks that are within the widest contact.
  bool touch(std::size_t i, std::size_t j, double squared, double contact_distance) const {
    if (diameters_.empty()) return true;
    const double contact = touching(contact_distance, diameters_[i], diameters_[j]);
    return squared < contact * contact;
  }

  std::uint32_t row_number(double y) const {
    return std::min(static_cast<std::uint32_t>(y * rows_per_length_), row_count_ - 1);
  }
  std::int64_t rows_within(double cutoff) const;
  Range rows_of_band(std::size_t band) const { return share(rows_.size() - 1, band, bands()); }
  Range disks_of_row(std::size_t row) const { return {rows_[row].begin, rows_[row + 1].begin}; }
  /// The occupied row `step` places up, or down if negative, going round the box.
  NearbyRow row_after(std::size_t row, std::int64_t step) const;
  Range near_left_edge(Range row, double cutoff) const;
  Range near_right_edge(Range row, double cutoff) const;

  Vec2 offset(Image image) const { return box_.times(image); }

  template <class Visit>
  void pairs_within(Range row, double cutoff, Visit& visit) const {
    const Disk* const disks = disks_.get();
    for (std::size_t i = row.begin; i < row.end; ++i) {
      for (std::size_t j = i + 1; j < row.end; ++j) {
        const Vec2 d = disks[j].position - disks[i].position;
        if (d.x >= cutoff) break;
        if (dot(d, d) < cutoff * cutoff) visit(i, j, dot(d, d), Image{});
      }
    }
  }

  template <class Visit>
  void pairs_between(Range own, Range other, Image image, double cutoff, Visit& visit) const {
    const Disk* const disks = disks_.get();
    const Vec2 shift = offset(image);
    for (std::size_t i = own.begin; i < own.end; ++i) {
      const auto separation = [&, from = disks[i].position](std::size_t j) {
        return disks[j].position - from + shift;
      };
      while (other.begin < other.end && separation(other.begin).x <= -cutoff) ++other.begin;
      for (std::size_t j = other.begin; j < other.end; ++j) {
        const Vec2 d = separation(j);
        if (d.x >= cutoff) break;
        if (dot(d, d) < cutoff * cutoff) visit(i, j, dot(d, d), image);
      }
    }
  }

  Box box_;
  double largest_diameter_;
  std::size_t size_;
  std::uint32_t row_count_;
  double rows_per_length_;
  std::unique_ptr<Disk[]> disks_;
  /// By place, or empty if all are 1.
  std::vector<double> diameters_;
  /// Ends with a sentinel.
  std::vector<Row> rows_;
};

}  // namespace activedisks::structure
