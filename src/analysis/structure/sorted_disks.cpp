#include "analysis/structure/sorted_disks.hpp"

#include <bit>
#include <cmath>
#include <limits>
#include <tuple>
#include <utility>

#include "analysis/structure/checks.hpp"

namespace activedisks::structure {
namespace {

using Disk = SortedDisks::Disk;

bool precedes(const Disk& a, const Disk& b) {
  return std::tie(a.row, a.position.x, a.id) < std::tie(b.row, b.position.x, b.id);
}

/// The margin keeps rounding from putting touching disks two rows apart.
double row_height_for(double contact_distance, double largest_diameter) {
  return 1.00001 * touching(contact_distance, largest_diameter, largest_diameter);
}

/// Sorts the disks of a few adjacent rows, which fit in the cache. A counting sort into fine bins
/// leaves little for the comparisons to do.
class BucketSorter {
 public:
  BucketSorter(double box, int bucket_bits) : box_(box), rows_(std::uint32_t{1} << bucket_bits) {}

  void sort(std::span<Disk> bucket) {
    if (bucket.size() <= few || bucket.size() > too_many_to_copy || !sort_by_bin(bucket)) {
      std::sort(bucket.begin(), bucket.end(), precedes);
      return;
    }
    for (std::size_t i = 1; i < bucket.size(); ++i) {
      for (std::size_t j = i; j > 0 && precedes(bucket[j], bucket[j - 1]); --j) {
        std::swap(bucket[j], bucket[j - 1]);
      }
    }
  }

 private:
  static constexpr std::size_t few = 32;
  static constexpr std::size_t too_many_to_copy = 1 << 16;
  static constexpr std::size_t bins_per_disk = 4;

  /// Fails if a bin is so crowded that insertion would be slow.
  bool sort_by_bin(std::span<Disk> bucket) {
    const std::size_t bins = bins_per_disk * bucket.size();
    const double bins_per_row = static_cast<double>(bins) / rows_;
    const double per_length = 1 / box_;
    unsorted_.assign(bucket.begin(), bucket.end());
    bin_of_.resize(bucket.size());
    next_.assign(bins + 1, 0);
    std::uint32_t fullest = 0;
    for (std::size_t i = 0; i < bucket.size(); ++i) {
      const double rows = (bucket[i].row & (rows_ - 1)) + bucket[i].position.x * per_length;
      bin_of_[i] = static_cast<std::uint32_t>(rows * bins_per_row);
      fullest = std::max(fullest, ++next_[bin_of_[i]]);
    }
    if (fullest > few) return false;
    std::uint32_t placed = 0;
    for (std::uint32_t& next : next_) placed += std::exchange(next, placed);
    for (std::size_t i = 0; i < bucket.size(); ++i) bucket[next_[bin_of_[i]]++] = unsorted_[i];
    return true;
  }

  double box_;
  std::uint32_t rows_;
  std::vector<Disk> unsorted_;
  std::vector<std::uint32_t> bin_of_;
  std::vector<std::uint32_t> next_;
};

}  // namespace

SortedDisks::SortedDisks(const Snapshot& snapshot, double contact_distance, Box box)
    : SortedDisks(snapshot, box, row_height_for(contact_distance, snapshot.largest_diameter())) {
  refuse_heaps();
}

SortedDisks::SortedDisks(const Snapshot& snapshot, Box box, double row_height)
    : box_(box), largest_diameter_(snapshot.largest_diameter()), size_(snapshot.positions.size()) {
  check_box_and_count(snapshot);
  row_count_ = static_cast<std::uint32_t>(std::clamp(box_.y / row_height, 1.0, 0x1p30));
  rows_per_length_ = row_count_ / box_.y;
  disks_ = std::make_unique_for_overwrite<Disk[]>(size_);

  // A bucket is 2^bucket_bits rows.
  const std::size_t most_buckets = std::clamp<std::size_t>(size_ / 1024, 1, 4096);
  const auto bucket_bits = static_cast<int>(std::bit_width((row_count_ - 1) / most_buckets));
  const std::vector<std::uint32_t> starts = scatter(snapshot, bucket_bits);

  const std::size_t pieces = piece_count(size_);
  std::vector<std::vector<Row>> rows(pieces);
  run_tasks(pieces, size_, [&](std::size_t piece) {
    BucketSorter sorter(box_.x, bucket_bits);
    const Range buckets = share(starts.size() - 1, piece, pieces);
    for (std::size_t bucket = buckets.begin; bucket < buckets.end; ++bucket) {
      sorter.sort({disks_.get() + starts[bucket], disks_.get() + starts[bucket + 1]});
      for (std::uint32_t i = starts[bucket]; i < starts[bucket + 1]; ++i) {
        if (i == starts[bucket] || disks_[i].row != disks_[i - 1].row) {
          rows[piece].push_back({disks_[i].row, i});
        }
      }
    }
  });
  for (const std::vector<Row>& some : rows) rows_.insert(rows_.end(), some.begin(), some.end());
  rows_.push_back({row_count_, static_cast<std::uint32_t>(size_)});
  if (snapshot.diameters.empty()) return;
  diameters_.resize(size_);
  run_pieces(size_, size_, [&](Range piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i)
      diameters_[i] = snapshot.diameters[disks_[i].id];
  });
}

/// Copies the disks into their buckets, and returns where each bucket starts and the last ends.
std::vector<std::uint32_t> SortedDisks::scatter(const Snapshot& snapshot, int bucket_bits) {
  const std::size_t buckets = ((row_count_ - 1) >> bucket_bits) + 1;
  const std::size_t pieces = piece_count(size_);
  std::vector<std::vector<std::uint32_t>> next(pieces, std::vector<std::uint32_t>(buckets));
  const auto for_each_disk = [&](auto visit) {
    run_tasks(pieces, size_, [&](std::size_t piece) {
      const Range ids = share(size_, piece, pieces);
      for (auto id = static_cast<std::uint32_t>(ids.begin); id < ids.end; ++id) {
        const Vec2 position = checked_position(snapshot, id, box_);
        const Disk disk{position, id, row_number(position.y)};
        visit(disk, next[piece][disk.row >> bucket_bits]);
      }
    });
  };

  if (buckets * pieces == 1) {
    next[0][0] = static_cast<std::uint32_t>(size_);
  } else {
    for_each_disk([](const Disk&, std::uint32_t& count) { ++count; });
  }
  std::vector<std::uint32_t> starts(buckets + 1);
  std::uint32_t placed = 0;
  for (std::size_t bucket = 0; bucket < buckets; ++bucket) {
    for (auto& piece : next) placed += std::exchange(piece[bucket], placed);
    starts[bucket + 1] = placed;
  }
  for_each_disk([&](const Disk& disk, std::uint32_t& place) {
    // There are more buckets than the hardware can follow.
    __builtin_prefetch(&disks_[std::min<std::size_t>(place + 3, size_ - 1)], 1);
    disks_[place++] = disk;
  });
  return starts;
}

/// Thousands of disks on one spot mean wrong units, and would make every search quadratic.
void SortedDisks::refuse_heaps() const {
  constexpr std::size_t heap = 2000;
  const auto stride = static_cast<std::size_t>(heap * std::max(1.0, 1 / rows_per_length_));
  for (std::size_t i = 0; i + stride < size_; i += stride) {
    const Disk& first = disks_[i];
    const Disk& last = disks_[i + stride];
    if (first.row == last.row && last.position.x - first.position.x < 1) {
      throw InputError(fmt::format(
          "thousands of disks lie on top of disk {}: lengths must be in disk diameters", first.id));
    }
  }
}

std::int64_t SortedDisks::rows_within(double cutoff) const {
  return static_cast<std::int64_t>(std::min<double>(cutoff * rows_per_length_ + 1, row_count_));
}

Range SortedDisks::disks_of_band(std::size_t band) const {
  const Range rows = rows_of_band(band);
  return {rows_[rows.begin].begin, rows_[rows.end].begin};
}

SortedDisks::NearbyRow SortedDisks::row_after(std::size_t row, std::int64_t step) const {
  const std::int64_t occupied = std::ssize(rows_) - 1;
  std::int64_t other = static_cast<std::int64_t>(row) + step;
  int image = 0;
  for (; other < 0; other += occupied) --image;
  for (; other >= occupied; other -= occupied) ++image;
  const std::int64_t number = rows_[other].number + std::int64_t{image} * row_count_;
  return {disks_of_row(other), image, std::abs(number - rows_[row].number)};
}

Range SortedDisks::near_left_edge(Range row, double cutoff) const {
  std::size_t end = row.begin;
  while (end < row.end && disks_[end].position.x <= cutoff) ++end;
  return {row.begin, end};
}

Range SortedDisks::near_right_edge(Range row, double cutoff) const {
  std::size_t begin = row.end;
  while (begin > row.begin && box_.x - disks_[begin - 1].position.x <= cutoff) --begin;
  return {begin, row.end};
}

void SortedDisks::find_contacts(std::size_t i, double contact_distance,
                                std::vector<Neighbour>& found) const {
  const double cutoff = widest(contact_distance);
  const Vec2 from = disks_[i].position;
  const auto search = [&](Range row, Image image) {
    // The same arithmetic as for_each_pair, so that the two agree on a pair at the cutoff.
    const auto separation = [&](const Disk& disk) { return disk.position - from + offset(image); };
    const Disk* const end = disks_.get() + row.end;
    const Disk* disk = std::partition_point(
        end - row.size(), end, [&](const Disk& d) { return separation(d).x <= -cutoff; });
    for (; disk < end && separation(*disk).x < cutoff; ++disk) {
      const Vec2 d = separation(*disk);
      const auto j = static_cast<std::uint32_t>(disk - disks_.get());
      if (dot(d, d) < cutoff * cutoff && touch(i, j, dot(d, d), contact_distance)) {
        found.push_back({j, d});
      }
    }
  };

  found.clear();
  const std::size_t row =
      std::ranges::lower_bound(rows_, disks_[i].row, {}, &Row::number) - rows_.begin();
  const std::int64_t reach = rows_within(cutoff);
  for (const int direction : {1, -1}) {
    for (std::int64_t step = std::min(direction, 0);; step += direction) {
      const auto [other, image_y, rows_apart] = row_after(row, step);
      if (rows_apart > reach) break;
      search(other, {0, image_y});
      if (from.x <= cutoff) search(other, {-1, image_y});
      if (box_.x - from.x <= cutoff) search(other, {1, image_y});
    }
  }
}

}  // namespace activedisks::structure
