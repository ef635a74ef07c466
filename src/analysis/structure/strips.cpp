#include "analysis/structure/strips.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace activedisks::structure {
namespace {

/// Finds the order by x of a run of rows. They interleave at random, so it merges without branches.
class RowMerger {
 public:
  std::span<const std::uint32_t> order_of(std::span<const SortedDisks::Disk> disks) {
    order_.resize(disks.size());
    merged_.resize(disks.size());
    ends_.clear();
    std::iota(order_.begin(), order_.end(), 0);
    for (std::uint32_t i = 1; i < disks.size(); ++i) {
      if (disks[i].row != disks[i - 1].row) ends_.push_back(i);
    }
    ends_.push_back(disks.size());
    while (ends_.size() > 1) {
      if (ends_.size() % 2 == 1) ends_.push_back(disks.size());
      for (std::size_t k = 0; k < ends_.size(); k += 2) {
        merge(disks, k == 0 ? 0 : ends_[k / 2 - 1], ends_[k], ends_[k + 1]);
        ends_[k / 2] = ends_[k + 1];
      }
      ends_.resize(ends_.size() / 2);
      order_.swap(merged_);
    }
    return order_;
  }

 private:
  void merge(std::span<const SortedDisks::Disk> disks, std::size_t begin, std::size_t middle,
             std::size_t end) {
    const std::uint32_t* a = order_.data() + begin;
    const std::uint32_t* b = order_.data() + middle;
    const std::uint32_t* const end_a = b;
    const std::uint32_t* const end_b = order_.data() + end;
    std::uint32_t* out = merged_.data() + begin;
    while (a != end_a && b != end_b) {
      const std::uint32_t take_b = disks[*b].position.x < disks[*a].position.x ? 1 : 0;
      *out++ = *a ^ ((*a ^ *b) & (0 - take_b));
      a += 1 - take_b;
      b += take_b;
    }
    std::copy(b, end_b, std::copy(a, end_a, out));
  }

  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> merged_;
  std::vector<std::uint32_t> ends_;
};

}  // namespace

Strips::Strips(const SortedDisks& sorted)
    : box(sorted.box()),
      size(sorted.size()),
      x(std::make_unique_for_overwrite<double[]>(size + 3)),
      y(std::make_unique_for_overwrite<double[]>(size + 3)),
      ids(std::make_unique_for_overwrite<std::uint32_t[]>(size)) {
  const double wanted =
      std::sqrt(3 * static_cast<double>(size) * std::clamp(box.aspect(), 1 / 64.0, 64.0));
  for (std::size_t begin = 0; begin < size; begin = all.back().disks.end) {
    const auto rest =
        sorted.disks().subspan(std::min(begin + static_cast<std::size_t>(wanted), size - 1));
    const auto end = std::ranges::upper_bound(rest, rest.front().row, {}, &SortedDisks::Disk::row);
    all.push_back({{begin, size - (rest.end() - end)}, box.y, 0});
  }
  std::fill_n(&x[size], 3, 0);
  std::fill_n(&y[size], 3, 0);

  run_pieces(all.size(), size, [&](Range some) {
    RowMerger merger;
    for (Strip& strip : std::span(all).subspan(some.begin, some.size())) {
      const auto disks = sorted.disks().subspan(strip.disks.begin, strip.disks.size());
      std::size_t place = strip.disks.begin;
      double low = box.y;
      double high = 0;
      for (const std::uint32_t i : merger.order_of(disks)) {
        x[place] = disks[i].position.x;
        y[place] = disks[i].position.y;
        ids[place++] = disks[i].id;
        low = std::min(low, disks[i].position.y);
        high = std::max(high, disks[i].position.y);
      }
      strip.low = low;
      strip.high = high;
    }
  });
}

}  // namespace activedisks::structure
