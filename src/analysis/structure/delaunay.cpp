// The Delaunay triangulation of a periodic box, whose edges are the sides of the Voronoi cells.
// Points go in one by one, and edges are flipped until no triangle's circle holds a point (Lawson).
// An edge keeps its own vector, so it may cross the boundary, and may join a point to its image.
// Coordinates are whole numbers, which makes every test exact. For a million points this takes
// a seventh of the time of Boost.Polygon and a twenty-fifth of Qhull's, and neither knows of
// periods.

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "activedisks/voronoi.hpp"
#include "analysis/structure/checks.hpp"
#include "model/interruption.hpp"

namespace activedisks {
namespace {

/// The longer side has this many, so that the test of a circle fits in 128 bits.
constexpr double quanta_per_box = 0x1p28;
using Quanta = Vector2<std::int32_t>;

std::int64_t cross_of(Quanta a, Quanta b) {
  return std::int64_t{a.x} * b.y - std::int64_t{a.y} * b.x;
}

/// Whether the origin is inside the circle through a, b and c, which turn anticlockwise.
bool circle_holds_origin(Quanta a, Quanta b, Quanta c) {
  __extension__ using Wide = __int128;
  const auto term = [](Quanta p, Quanta q, Quanta r) {
    return Wide{std::int64_t{p.x} * p.x + std::int64_t{p.y} * p.y} * cross_of(q, r);
  };
  return term(a, b, c) + term(b, c, a) + term(c, a, b) > 0;
}

class PeriodicDelaunay {
 public:
  /// One direction of an edge. Three in a row go anticlockwise round a triangle.
  struct Edge {
    std::uint32_t from;
    /// The other direction.
    std::uint32_t twin;
    Quanta along;
  };

  /// It is quickest if each point is near the one before it. The points must outlive it.
  PeriodicDelaunay(const std::vector<Quanta>& points, Quanta box) : points_(points), box_(box) {
    edges_.reserve(6 * points.size());
    // The first point's images cut the box into two triangles.
    edges_.insert(edges_.end(), {{0, 4, {box.x, 0}},
                                 {0, 5, {0, box.y}},
                                 {0, 3, {-box.x, -box.y}},
                                 {0, 2, box},
                                 {0, 0, {-box.x, 0}},
                                 {0, 1, {0, -box.y}}});
    for (std::uint32_t point = 1; point < points.size(); ++point) {
      allow_interruption(point);
      insert(point);
    }
  }

  const std::vector<Edge>& edges() const { return edges_; }

 private:
  static std::uint32_t next(std::uint32_t edge) { return edge % 3 == 2 ? edge - 2 : edge + 1; }
  static std::uint32_t previous(std::uint32_t edge) { return edge % 3 == 0 ? edge + 2 : edge - 1; }

  void link(std::uint32_t edge, std::uint32_t twin) {
    edges_[edge].twin = twin;
    edges_[twin].twin = edge;
  }

  void insert(std::uint32_t point) {
    const auto [edge, offset] = locate(points_[point]);
    split(edge, point, offset);
    while (!suspects_.empty()) {
      const std::uint32_t suspect = suspects_.back();
      suspects_.pop_back();
      flip_if_wrong(suspect);
    }
  }

  /// An edge of the triangle that holds a point, and the way to the point from its start. If the
  /// point lies on an edge, it is that one.
  std::pair<std::uint32_t, Quanta> locate(Quanta point) const {
    const auto shortest = [](std::int32_t d, std::int32_t side) {
      return d > side / 2 ? d - side : d < -side / 2 ? d + side : d;
    };
    auto edge = static_cast<std::uint32_t>(edges_.size() - 1);
    Quanta offset = point - points_[edges_[edge].from];
    offset = {shortest(offset.x, box_.x), shortest(offset.y, box_.y)};
    const auto side = [&] { return cross_of(edges_[edge].along, offset); };
    for (int inside = 0; inside < 3;) {
      if (offset == Quanta{}) throw InputError("two disks have the same centre");
      const bool beyond = side() < 0;
      offset -= edges_[edge].along;
      edge = beyond ? edges_[edge].twin : next(edge);
      inside = beyond ? 0 : inside + 1;
    }
    for (int turn = 0; turn < 2 && side() != 0; ++turn, edge = next(edge))
      offset -= edges_[edge].along;
    return {edge, offset};
  }

  /// Joins a point p to the corners a, b and c of the triangle round it.
  void split(std::uint32_t ab, std::uint32_t p, Quanta ap) {
    const std::uint32_t a = edges_[ab].from;
    const Edge bc = edges_[next(ab)];
    const Edge ca = edges_[previous(ab)];
    const Quanta bp = ap - edges_[ab].along;
    const Quanta cp = ap + ca.along;
    const auto n = static_cast<std::uint32_t>(edges_.size());
    edges_[next(ab)] = {bc.from, n + 2, bp};
    edges_[previous(ab)] = {p, n + 4, -1 * ap};
    edges_.insert(edges_.end(), {bc,
                                 {ca.from, n + 5, cp},
                                 {p, next(ab), -1 * bp},
                                 ca,
                                 {a, previous(ab), ap},
                                 {p, n + 1, -1 * cp}});
    link(n, bc.twin);
    link(n + 3, ca.twin);
    // The triangle on ab may be flat, so it is mended first.
    suspects_ = {n, n + 3, ab};
  }

  /// Replaces the edge between the triangles abc and bad by cd, if c is in the circle of bad.
  void flip_if_wrong(std::uint32_t ab) {
    const std::uint32_t ba = edges_[ab].twin;
    const Edge ca = edges_[previous(ab)];
    const Edge db = edges_[previous(ba)];
    const Quanta cd = ca.along + edges_[next(ba)].along;
    if (!circle_holds_origin(cd + db.along, ca.along, cd)) return;
    edges_[ab] = db;
    edges_[ba] = ca;
    edges_[previous(ab)] = {ca.from, previous(ba), cd};
    edges_[previous(ba)] = {db.from, previous(ab), -1 * cd};
    // Round a box with few points, the two edges that have moved may be one.
    const bool one_edge = db.twin == previous(ab);
    link(ab, one_edge ? ba : db.twin);
    link(ba, one_edge ? ab : ca.twin);
    for (const std::uint32_t outer : {ab, next(ab), ba, next(ba)}) suspects_.push_back(outer);
  }

  const std::vector<Quanta>& points_;
  Quanta box_;
  std::vector<Edge> edges_;
  /// Edges that may need a flip.
  std::vector<std::uint32_t> suspects_;
};

/// Rounds of random points, each eight times the last, and each along a Z-shaped curve (Amenta,
/// Choi and Rote). The chance bounds the flips, and the curve keeps the searches short.
std::vector<std::uint32_t> insertion_order(const std::vector<Quanta>& points) {
  const auto with_gaps = [](std::uint64_t bits) {
    for (int shift = 16; shift > 0; shift /= 2)
      bits = (bits | bits << shift) & (UINT64_MAX / ((std::uint64_t{1} << shift) + 1));
    return bits;
  };
  std::vector<std::pair<std::uint64_t, std::uint32_t>> keys;
  keys.reserve(points.size());
  for (std::uint32_t id = 0; id < points.size(); ++id) {
    const std::uint64_t round = 15 - std::countl_zero((id + 1) * 0x9e3779b9U) / 3;
    keys.emplace_back(round << 60 | with_gaps(points[id].y) << 1 | with_gaps(points[id].x), id);
  }
  std::ranges::sort(keys);
  std::vector<std::uint32_t> order;
  order.reserve(keys.size());
  for (const auto& [key, id] : keys) order.push_back(id);
  return order;
}

/// Whether the circle through r, r + a and r + b crosses an edge of the box that does not repeat.
bool crosses_open_edge(const Snapshot& snapshot, Vec2 r, Vec2 a, Vec2 b) {
  const Vec2 offset =
      0.5 / (a.x * b.y - a.y * b.x) * (dot(a, a) * Vec2{b.y, -b.x} - dot(b, b) * Vec2{a.y, -a.x});
  const auto crosses = [radius = std::sqrt(dot(offset, offset))](double centre, double side) {
    return !(centre >= radius && centre + radius <= side);
  };
  return (!snapshot.periodic.x && crosses(r.x + offset.x, snapshot.sides().x)) ||
         (!snapshot.periodic.y && crosses(r.y + offset.y, snapshot.sides().y));
}

}  // namespace

std::vector<std::uint32_t> voronoi_sides(const Snapshot& snapshot) {
  structure::check_box_and_count(snapshot);
  const std::size_t disks = snapshot.positions.size();
  if (disks == 0) return {};
  const Box box = snapshot.periods();
  const double quantum = box.longer() / quanta_per_box;
  if (quantum > 0.01 * std::min(snapshot.largest_diameter(), box.shorter()) ||
      disks > UINT32_MAX / 6)
    throw InputError("the box is too large for Voronoi cells");

  const auto in_quanta = [&](Vec2 r) { return vector_cast<std::int32_t>(1 / quantum * r); };
  const Quanta period = in_quanta(Vec2{box.x + quantum / 2, box.y + quantum / 2});
  std::vector<Quanta> by_id(disks);
  for (std::size_t id = 0; id < disks; ++id)
    by_id[id] = in_quanta(structure::checked_position(snapshot, id, box));
  const std::vector<std::uint32_t> ids = insertion_order(by_id);
  std::vector<Quanta> points(disks);
  std::ranges::transform(ids, points.begin(), [&](std::uint32_t id) { return by_id[id]; });

  const PeriodicDelaunay delaunay(points, period);
  const std::vector<PeriodicDelaunay::Edge>& edges = delaunay.edges();
  std::vector<std::uint32_t> sides(disks);
  for (const PeriodicDelaunay::Edge& edge : edges) ++sides[ids[edge.from]];
  const auto in_diameters = [&](Quanta q) { return quantum * vector_cast<double>(q); };
  for (std::size_t first = 0; first < edges.size() && !snapshot.periodic.both(); first += 3) {
    if (crosses_open_edge(snapshot, in_diameters(points[edges[first].from]),
                          in_diameters(edges[first].along),
                          -1 * in_diameters(edges[first + 2].along))) {
      for (std::size_t edge = first; edge < first + 3; ++edge) sides[ids[edges[edge].from]] = 0;
    }
  }
  return sides;
}

}  // namespace activedisks
