#include "activedisks/environment.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <numbers>
#include <set>

#include "activedisks/errors.hpp"

namespace activedisks {

Obstacles::Obstacles(std::vector<Obstacle> list) {
  if (list.size() > most)
    throw InputError(fmt::format("there may be {} obstacles, not {}", most, list.size()));
  for (std::size_t k = 0; k < list.size(); ++k) {
    const auto& [from, to, radius] = list[k];
    for (const double length : {from.x, from.y, to.x, to.y, radius}) {
      if (std::abs(length) <= 1e9) continue;
      throw InputError(
          fmt::format("obstacle {} has the length {}, which must be within ±1e9", k + 1, length));
    }
    if (radius < 0)
      throw InputError(fmt::format("obstacle {} has the negative radius {}", k + 1, radius));
  }
  const auto in_order = [](const std::vector<Obstacle>& one, const std::vector<Obstacle>& other) {
    return std::ranges::lexicographical_compare(std::as_bytes(std::span(one)),
                                                std::as_bytes(std::span(other)));
  };
  static std::set<std::vector<Obstacle>, decltype(in_order)> stored;
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  list_ = *stored.insert(std::move(list)).first;
}

bool Obstacles::operator==(const Obstacles& other) const {
  return list_.data() == other.list_.data() || std::ranges::equal(list_, other.list_);
}

double Environment::share_inside() const {
  return walls == Walls::circle ? std::numbers::pi / 4 : 1;
}

bool Environment::gathers_disks() const {
  return trap > 0 || (!periodic().x && (force.x != 0 || response != 0)) ||
         (!periodic().y && force.y != 0);
}

double Environment::potential_energy(std::uint64_t id, Vec2 position, Box box) const {
  const Vec2 r = wrap(position, box);
  const Vec2 offset = r - box.times(Vec2{0.5, 0.5});
  const Vec2 push = force_on(id);
  const double in_trap = trap / 2 * dot(offset, offset);
  if (walls == Walls::circle)
    return in_trap + std::sqrt(dot(push, push)) * box.x / 2 - dot(push, offset);
  const auto lifting = [](double along, double x, double side) {
    return along > 0 ? along * (side - x) : -along * x;
  };
  return in_trap + (periodic().x ? 0 : lifting(push.x, r.x, box.x)) +
         (periodic().y ? 0 : lifting(push.y, r.y, box.y));
}

}  // namespace activedisks
