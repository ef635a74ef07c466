#include "analysis/structure/geometry.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "analysis/structure/shared_frame.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace structure {
namespace {

double cross(Vec2 a, Vec2 b) { return a.x * b.y - a.y * b.x; }

double gyration_radius(const std::vector<Vec2>& points) {
  const auto count = static_cast<double>(points.size());
  Vec2 sum{};
  for (const Vec2 point : points) sum += point;
  const Vec2 centre = (1 / count) * sum;
  double squares = 0;
  for (const Vec2 point : points) squares += dot(point - centre, point - centre);
  return std::sqrt(squares / count);
}

/// Andrew's monotone chain: the lower (turn = 1) or upper (turn = −1) hull, from left to right.
void half_hull(const std::vector<Vec2>& sorted, double turn, std::vector<Vec2>& hull) {
  hull.clear();
  for (const Vec2 point : sorted) {
    while (hull.size() >= 2 &&
           turn * cross(hull.back() - hull[hull.size() - 2], point - hull.back()) <= 0) {
      hull.pop_back();
    }
    hull.push_back(point);
  }
}

/// Measures one cluster after another, in the same scratch space.
class ShapeFinder {
 public:
  /// `reached` is by disk. Finders may share it, since no two are given the same cluster.
  ShapeFinder(const SortedDisks& disks, double contact_distance, std::vector<char>& reached)
      : disks_(disks), contact_distance_(contact_distance), reached_(reached) {}

  /// `members` are places in the sorted disks.
  ClusterShape shape_of(std::span<const std::uint32_t> members) {
    const Box box = disks_.box();
    const double range = disks_.widest(contact_distance_);
    bool at_edge = false;
    points_.resize(members.size());
    for (std::size_t k = 0; k < members.size(); ++k) {
      const Vec2 r = disks_[members[k]].position;
      points_[k] = r - disks_[members[0]].position;
      at_edge |= std::min(box.x - r.x, box.y - r.y) <= range;
    }
    if (at_edge)
      unwrap(*std::ranges::min_element(members, {}, [&](auto i) { return disks_[i].id; }),
             members.size());
    return {.gyration_radius = gyration_radius(points_),
            .end_to_end = points_.size() <= few ? longest_pair() : diameter()};
  }

 private:
  static constexpr std::size_t few = 40;

  double longest_pair() const {
    double longest = 0;
    for (std::size_t i = 1; i < points_.size(); ++i) {
      double from_here = 0;
      for (std::size_t j = 0; j < i; ++j)
        from_here = std::max(from_here, dot(points_[i] - points_[j], points_[i] - points_[j]));
      longest = std::max(longest, from_here);
    }
    return std::sqrt(longest);
  }

  /// Follows the contacts outwards from the seed, which makes the cluster whole.
  void unwrap(std::uint32_t seed, std::size_t size) {
    members_.assign(1, seed);
    points_.assign(1, Vec2{});
    reached_[seed] = 1;
    for (std::size_t k = 0; k < members_.size() && members_.size() < size; ++k) {
      allow_interruption(k + 1);
      disks_.find_contacts(members_[k], contact_distance_, neighbours_);
      for (const auto& [index, separation] : neighbours_) {
        if (reached_[index] != 0) continue;
        reached_[index] = 1;
        members_.push_back(index);
        points_.push_back(points_[k] + separation);
      }
    }
  }

  /// Rotating calipers: the farthest pair lies on two parallel tangents of the convex hull.
  double diameter() {
    std::sort(points_.begin(), points_.end(),
              [](Vec2 a, Vec2 b) { return std::tie(a.x, a.y) < std::tie(b.x, b.y); });
    half_hull(points_, 1, lower_);
    half_hull(points_, -1, upper_);
    const std::size_t last = upper_.size() - 1;
    double longest = 0;
    for (std::size_t up = 0, low = lower_.size() - 1; up < last || low > 0;) {
      const Vec2 span = upper_[up] - lower_[low];
      longest = std::max(longest, dot(span, span));
      const bool upper_is_steeper =
          low == 0 ||
          (up < last && cross(lower_[low] - lower_[low - 1], upper_[up + 1] - upper_[up]) > 0);
      if (upper_is_steeper) {
        ++up;
      } else {
        --low;
      }
    }
    return std::sqrt(longest);
  }

  const SortedDisks& disks_;
  double contact_distance_;
  std::vector<char>& reached_;
  std::vector<std::uint32_t> members_;
  std::vector<SortedDisks::Neighbour> neighbours_;
  std::vector<Vec2> points_;
  std::vector<Vec2> lower_;
  std::vector<Vec2> upper_;
};

}  // namespace

std::vector<ClusterShape> shapes_of(const Clusters& clusters, const SortedDisks& disks,
                                    double contact_distance) {
  // A counting sort by cluster. Each entry of `ends` moves from its cluster's start to its end.
  std::vector<std::uint32_t> ends(clusters.sizes.size());
  std::exclusive_scan(clusters.sizes.begin(), clusters.sizes.end(), ends.begin(), 0U);
  std::vector<std::uint32_t> members(disks.size());
  for (std::uint32_t i = 0; i < disks.size(); ++i) members[ends[clusters.labels[i]]++] = i;

  std::vector<ClusterShape> shapes(ends.size());
  std::vector<char> reached(disks.size());
  run_pieces(shapes.size(), disks.size(), [&](Range piece) {
    ShapeFinder finder(disks, contact_distance, reached);
    for (std::size_t k = piece.begin; k < piece.end; ++k) {
      const std::uint32_t size = clusters.sizes[k];
      if (size > 1) shapes[k] = finder.shape_of(std::span(members).subspan(ends[k] - size, size));
    }
  });
  return shapes;
}

}  // namespace structure

std::vector<ClusterShape> cluster_shapes(const Snapshot& snapshot, double contact_gap) {
  structure::SharedFrame frame(snapshot, contact_gap);
  const structure::SortedDisks& disks = frame.disks();
  const Clusters& sorted = frame.clusters();
  const std::vector<ClusterShape> found = shapes_of(sorted, disks, frame.contact_distance());
  const Clusters by_id = frame.clusters_by_id();
  std::vector<ClusterShape> shapes(found.size());
  for (std::size_t i = 0; i < disks.size(); ++i) {
    shapes[by_id.labels[disks[i].id]] = found[sorted.labels[i]];
  }
  return shapes;
}

}  // namespace activedisks
