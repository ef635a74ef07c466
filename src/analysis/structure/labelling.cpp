// Contacts inside the box join the disks into pieces. The few contacts across its edges then join
// the pieces into clusters, and they alone decide which clusters wrap.

#include "analysis/structure/labelling.hpp"

#include <algorithm>
#include <limits>
#include <memory>
#include <numeric>
#include <unordered_map>
#include <utility>

#include "analysis/structure/sparse_series.hpp"

namespace activedisks {
namespace structure {
namespace {

/// Disjoint sets. A parent never follows its child, so a root is the lowest member of its set
/// whatever the order of the joins.
class Forest {
 public:
  explicit Forest(std::size_t size)
      : size_(size),
        parents_(std::make_unique_for_overwrite<std::uint32_t[]>(size)),
        members_(std::make_unique_for_overwrite<std::uint32_t[]>(size)) {
    run_pieces(size, size, [&](Range piece) {
      std::iota(parents_.get() + piece.begin, parents_.get() + piece.end, piece.begin);
      std::fill(members_.get() + piece.begin, members_.get() + piece.end, 1);
    });
  }

  std::uint32_t root(std::uint32_t i) {
    while (parents_[i] != i) i = parents_[i] = parents_[parents_[i]];
    return i;
  }

  void join(std::uint32_t i, std::uint32_t j) {
    const std::uint32_t a = root(i);
    const std::uint32_t b = root(j);
    parents_[std::max(a, b)] = std::min(a, b);
    const std::uint32_t joining = std::exchange(members_[std::max(a, b)], 0);
    members_[std::min(a, b)] += joining;
  }

  Clusters into_clusters() && {
    Clusters clusters{.labels = std::vector<std::uint32_t>(size_), .sizes = number_roots()};
    run_pieces(size_, size_, [&](Range piece) {
      for (std::size_t i = piece.begin; i < piece.end; ++i) {
        // A parent in this piece has its label already, and a root is its own parent.
        std::uint32_t parent = parents_[i];
        if (parent < piece.begin) [[unlikely]] {
          while (parents_[parent] != parent) parent = parents_[parent];
          clusters.labels[i] = members_[parent];
        } else {
          clusters.labels[i] = members_[i];
          clusters.labels[i] = clusters.labels[parent];
        }
      }
    });
    return clusters;
  }

 private:
  /// Puts each root's number in the place of its size, and returns the sizes.
  std::vector<std::uint32_t> number_roots() {
    const std::size_t pieces = piece_count(size_);
    std::vector<std::uint32_t> firsts(pieces + 1);
    run_tasks(pieces, size_, [&](std::size_t k) {
      const Range piece = share(size_, k, pieces);
      firsts[k + 1] =
          piece.size() - std::count(members_.get() + piece.begin, members_.get() + piece.end, 0);
    });
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    std::vector<std::uint32_t> sizes(firsts.back());
    run_tasks(pieces, size_, [&](std::size_t k) {
      // Whether a disk is a root is too random to branch on.
      for (std::size_t i = share(size_, k, pieces).begin, number = firsts[k];
           number < firsts[k + 1]; ++i) {
        sizes[number] = std::exchange(members_[i], number);
        number += sizes[number] != 0 ? 1 : 0;
      }
    });
    return sizes;
  }

  std::size_t size_;
  std::unique_ptr<std::uint32_t[]> parents_;
  /// Of each root's set, and zero for the others.
  std::unique_ptr<std::uint32_t[]> members_;
};

struct Contact {
  std::uint32_t from;
  std::uint32_t to;
  Image image;
};

/// Joins the disks that touch inside the box, and returns the contacts across its edges.
std::vector<Contact> join_inside_box(const SortedDisks& disks, double distance, Forest& forest) {
  std::vector<std::vector<Contact>> leaving(disks.bands());
  run_tasks(disks.bands(), disks.size(), [&](std::size_t band) {
    // A thread touches only the trees of its own band.
    const std::size_t end = disks.disks_of_band(band).end;
    disks.for_each_contact(band, distance, [&](std::uint32_t i, std::uint32_t j, Image image) {
      if (j < end && image == Image{}) {
        forest.join(i, j);
      } else {
        leaving[band].push_back({i, j, image});
      }
    });
  });
  std::vector<Contact> across_edges;
  for (const std::vector<Contact>& contacts : leaving) {
    for (const Contact& contact : contacts) {
      if (contact.image == Image{}) {
        forest.join(contact.from, contact.to);
      } else {
        across_edges.push_back(contact);
      }
    }
  }
  return across_edges;
}

/// Lays the pieces out in the plane, contact by contact. A piece that is needed in two images
/// belongs to a wrapping cluster.
std::vector<std::uint32_t> wrapping_pieces(const std::vector<Contact>& across_edges,
                                           Forest& pieces) {
  std::vector<Contact> links;
  for (const auto& [from, to, image] : across_edges) {
    links.push_back({pieces.root(from), pieces.root(to), image});
    links.push_back({pieces.root(to), pieces.root(from), Image{} - image});
  }
  std::ranges::sort(links, {}, &Contact::from);

  std::vector<std::uint32_t> wrapping;
  std::unordered_map<std::uint32_t, Image> images;
  std::vector<std::uint32_t> pending;
  for (const Contact& start : links) {
    if (images.try_emplace(start.from).second) pending.push_back(start.from);
    while (!pending.empty()) {
      const std::uint32_t piece = pending.back();
      pending.pop_back();
      auto link = std::ranges::lower_bound(links, piece, {}, &Contact::from);
      for (; link != links.end() && link->from == piece; ++link) {
        const Image needed = images[piece] + link->image;
        const auto [placed, is_new] = images.try_emplace(link->to, needed);
        if (is_new) pending.push_back(link->to);
        if (placed->second != needed) wrapping.push_back(piece);
      }
    }
  }
  return wrapping;
}

/// The distinct values of labels[i], in increasing order.
std::vector<std::uint32_t> labels_of(std::vector<std::uint32_t> indices,
                                     const std::vector<std::uint32_t>& labels) {
  for (std::uint32_t& i : indices) i = labels[i];
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

}  // namespace

Clusters label_clusters(const SortedDisks& disks, double contact_distance) {
  Forest forest(disks.size());
  const std::vector<Contact> across_edges = join_inside_box(disks, contact_distance, forest);
  std::vector<std::uint32_t> wrapping = wrapping_pieces(across_edges, forest);
  for (const Contact& contact : across_edges) forest.join(contact.from, contact.to);
  Clusters clusters = std::move(forest).into_clusters();
  clusters.wrapping = labels_of(std::move(wrapping), clusters.labels);
  return clusters;
}

Clusters in_id_order(const Clusters& sorted, const SortedDisks& disks) {
  Clusters clusters{.labels = std::vector<std::uint32_t>(disks.size())};
  run_pieces(disks.size(), disks.size(), [&](Range piece) {
    for (std::size_t i = piece.begin; i < piece.end; ++i) {
      clusters.labels[disks[i].id] = sorted.labels[i];
    }
  });
  // Unseen clusters hold the largest number, so the minimum picks the next number without a branch.
  std::vector<std::uint32_t> numbers(sorted.sizes.size(),
                                     std::numeric_limits<std::uint32_t>::max());
  std::uint32_t count = 0;
  for (std::uint32_t& label : clusters.labels) {
    label = numbers[label] = std::min(numbers[label], count);
    count += label == count;
  }
  clusters.sizes.resize(count);
  for (std::size_t old = 0; old < count; ++old) clusters.sizes[numbers[old]] = sorted.sizes[old];
  clusters.wrapping = labels_of(sorted.wrapping, numbers);
  return clusters;
}

}  // namespace structure

double ClusterCensus::mean_size() const {
  double disks = 0;
  double clusters = 0;
  for (const auto [size, count] : entries) {
    disks += 1.0 * size * count;
    clusters += count;
  }
  return disks / clusters;
}

double ClusterCensus::weighted_size() const {
  double disks = 0;
  for (const auto [size, count] : entries) disks += 1.0 * size * count;
  double weighted = 0;
  for (const auto [size, count] : entries) weighted += size * (1.0 * size * count / disks);
  return weighted;
}

ClusterCensus census_of(const Clusters& clusters) {
  ClusterCensus census{.wraps = !clusters.wrapping.empty()};
  for (const auto& [size, count] : structure::tally(clusters.sizes)) {
    census.entries.push_back({size, static_cast<std::uint32_t>(count)});
  }
  return census;
}

}  // namespace activedisks
