#include "model/layout.hpp"

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "model/solids.hpp"

namespace activedisks {
namespace {

/// The bins of the solids, repeated over the plane. One is marked if it is near an obstacle.
class BinMap {
 public:
  using Place = Vector2<std::int32_t>;

  explicit BinMap(const Solids& solids)
      : starts_(solids.starts()),
        columns_(static_cast<std::int32_t>(solids.view().columns)),
        rows_(static_cast<std::int32_t>(starts_.size() - 1) / columns_) {
    for (std::int32_t bin = 0; bin < columns_ * rows_; ++bin) {
      const Place place{bin % columns_, bin / columns_};
      if (is_marked(place)) marked_.push_back(place);
    }
  }

  /// The most bins that touching marks reach across. It is infinite if they meet their own image.
  double largest_barrier() const {
    std::vector<std::optional<Place>> reached_at(starts_.size());
    std::int32_t largest = 0;
    for (const Place first : marked_) {
      if (reached_at[index(first)]) continue;
      reached_at[index(first)] = first;
      Place low = first;
      Place high = first;
      for (std::vector<Place> open{first}; !open.empty();) {
        const Place here = open.back();
        open.pop_back();
        low = {std::min(low.x, here.x), std::min(low.y, here.y)};
        high = {std::max(high.x, here.x), std::max(high.y, here.y)};
        for (const Place step : neighbours) {
          const Place next = here + step;
          if (!is_marked(next)) continue;
          std::optional<Place>& reached = reached_at[index(next)];
          if (reached && *reached != next) return HUGE_VAL;
          if (!reached) open.push_back(reached.emplace(next));
        }
      }
      largest = std::max({largest, high.x - low.x + 1, high.y - low.y + 1});
    }
    return largest;
  }

  /// In bins. The marks are grown, a layer at a time, until they cover everything.
  double widest_space() const {
    std::vector<bool> covered(starts_.size());
    for (const Place place : marked_) covered[index(place)] = true;
    double layers = 0;
    for (std::vector<Place> layer = marked_; !layer.empty(); ++layers) {
      for (const Place here : std::exchange(layer, {})) {
        for (const Place step : neighbours) {
          if (covered[index(here + step)]) continue;
          covered[index(here + step)] = true;
          layer.push_back(here + step);
        }
      }
    }
    return 2 * layers;
  }

 private:
  static constexpr Place neighbours[]{{1, 0},  {1, 1},   {0, 1},  {-1, 1},
                                      {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};

  std::size_t index(Place place) const {
    const auto within = [](std::int32_t k, std::int32_t size) { return (k % size + size) % size; };
    return within(place.y, rows_) * columns_ + within(place.x, columns_);
  }
  bool is_marked(Place place) const { return starts_[index(place)] < starts_[index(place) + 1]; }

  std::span<const std::uint32_t> starts_;
  std::int32_t columns_;
  std::int32_t rows_;
  std::vector<Place> marked_;
};

}  // namespace

double layout_scale(const Environment& around, Box box) {
  if (around.obstacles.empty()) return 0;
  const Solids solids(around, box, 1, 0.5);
  const BinMap map(solids);
  return std::min(map.largest_barrier(), map.widest_space()) / solids.view().bins_per_length;
}

}  // namespace activedisks
