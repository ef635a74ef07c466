#include "analysis/structure/neighbour_tree.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

#include "analysis/structure/checks.hpp"
#include "analysis/structure/parallel.hpp"

namespace activedisks::structure {
namespace {

constexpr std::size_t most_per_leaf = 16;

Range points_of_node(std::size_t node, std::size_t points) {
  const auto level = std::bit_width(node) - 1;
  const std::size_t rank = node - std::bit_floor(node);
  return {points * rank >> level, points * (rank + 1) >> level};
}

/// The distance round the box between two coordinates inside it.
double periodic_distance(double a, double b, double box) {
  const double direct = std::abs(a - b);
  return std::min(direct, box - direct);
}

}  // namespace

struct NeighbourTree::Search {
  std::size_t place;
  Vec2 from;
  /// The best so far, nearest first.
  std::array<double, neighbours> squared_distances;
  std::array<std::size_t, neighbours> places;

  double worst() const { return squared_distances.back(); }

  void insert(double squared_distance, std::size_t other) {
    // The newcomer's rank is too random to branch on.
    std::size_t rank = 0;
    for (const double best : squared_distances) rank += best <= squared_distance;
    for (std::size_t k = neighbours - 1; k > 0; --k) {
      const std::size_t source = k - (k > rank);
      squared_distances[k] = squared_distances[source];
      places[k] = places[source];
    }
    squared_distances[rank] = squared_distance;
    places[rank] = other;
  }
};

NeighbourTree::NeighbourTree(const Snapshot& snapshot) : box_(snapshot.periods()) {
  check_box_and_count(snapshot);
  const std::size_t count = snapshot.positions.size();
  points_.reserve(count);
  for (std::uint32_t id = 0; id < count; ++id) {
    points_.push_back({checked_position(snapshot, id, box_), id});
  }
  first_leaf_ = std::bit_ceil((count + most_per_leaf - 1) / most_per_leaf);
  bounds_.resize(2 * first_leaf_);
  for (std::size_t level = 1; level <= first_leaf_; level *= 2) {
    run_pieces(level, count, [&](Range nodes) {
      for (std::size_t k = nodes.begin; k < nodes.end; ++k) build(level + k);
    });
  }
}

/// Finds the bounds of a node, and splits its points across the longer side.
void NeighbourTree::build(std::size_t node) {
  const Range own = points_of_node(node, points_.size());
  Vec2 low{box_.x, box_.y};
  Vec2 high{0, 0};
  for (std::size_t i = own.begin; i < own.end; ++i) {
    const Vec2 r = points_[i].position;
    low = {std::min(low.x, r.x), std::min(low.y, r.y)};
    high = {std::max(high.x, r.x), std::max(high.y, r.y)};
  }
  bounds_[node] = {low, high};
  if (node >= first_leaf_) return;
  const auto axis = high.x - low.x > high.y - low.y ? &Vec2::x : &Vec2::y;
  Point* const points = points_.data();
  std::nth_element(
      points + own.begin, points + points_of_node(2 * node, points_.size()).end, points + own.end,
      [axis](const Point& a, const Point& b) { return a.position.*axis < b.position.*axis; });
}

inline double NeighbourTree::squared_distance(Vec2 from, std::size_t node) const {
  const auto along = [](double x, double low, double high, double side) {
    const double direct = std::max(low - x, x - high);
    const double round_the_box = side - std::max(high - x, x - low);
    const double signed_distance = std::min(direct, round_the_box);
    return (signed_distance + std::abs(signed_distance)) / 2;  // Zero inside, without a branch.
  };
  const auto& [low, high] = bounds_[node];
  const Vec2 d{along(from.x, low.x, high.x, box_.x), along(from.y, low.y, high.y, box_.y)};
  return dot(d, d);
}

void NeighbourTree::descend(std::size_t node, Search& search) const {
  if (node >= first_leaf_) {
    const Range own = points_of_node(node, points_.size());
    for (std::size_t i = own.begin; i < own.end; ++i) {
      const Vec2 d{periodic_distance(points_[i].position.x, search.from.x, box_.x),
                   periodic_distance(points_[i].position.y, search.from.y, box_.y)};
      if (dot(d, d) < search.worst() && i != search.place) search.insert(dot(d, d), i);
    }
    return;
  }
  std::pair near{squared_distance(search.from, 2 * node), 2 * node};
  std::pair far{squared_distance(search.from, 2 * node + 1), 2 * node + 1};
  if (far.first < near.first) std::swap(near, far);
  if (near.first < search.worst()) descend(near.second, search);
  if (far.first < search.worst()) descend(far.second, search);
}

NeighbourTree::Bonds NeighbourTree::bonds(std::size_t place) const {
  Search search{.place = place, .from = points_[place].position};
  search.squared_distances.fill(std::numeric_limits<double>::infinity());
  // From its own leaf outwards, so that the distant branches meet a tight bound.
  const std::size_t leaf = first_leaf_ + ((place + 1) * first_leaf_ - 1) / points_.size();
  descend(leaf, search);
  for (std::size_t node = leaf; node > 1; node /= 2) {
    const std::size_t sibling = node ^ 1;
    if (squared_distance(search.from, sibling) < search.worst()) descend(sibling, search);
  }
  Bonds bonds{.count = std::min(neighbours, points_.size() - 1)};
  for (std::size_t k = 0; k < bonds.count; ++k) {
    const Vec2 bond = points_[search.places[k]].position - search.from;
    bonds.vectors[k] =
        4 * dot(bond, bond) < box_.shorter() * box_.shorter() ? bond : nearest_image(bond, box_);
  }
  return bonds;
}

}  // namespace activedisks::structure
