#include "picture/backdrop.hpp"

namespace activedisks {

Backdrop::Backdrop(const View& view, const Snapshot& snapshot)
    : view_(view),
      outline_(std::max(1.5, std::max(view.width(), view.height()) / 500.0) / view.scale()) {
  if (snapshot.environment.has_solids())
    solids_.emplace(snapshot.environment, snapshot.sides(), 1, outline_);
}

void Backdrop::draw_row(int y, std::span<Rgb> pixels) const {
  std::ranges::fill(pixels, paper_white);
  if (!solids_) return;
  const SolidsView solids = solids_->view();
  for (int x = 0; x < std::ssize(pixels); ++x) {
    const Vec2 place = view_.place_of(x, y);
    double deepest = solids.is_within_walls(place, 0) ? 0 : HUGE_VAL;
    solids.for_each_overlap(place, outline_,
                            [&](double depth, Vec2) { deepest = std::max(deepest, depth); });
    pixels[x] = mix(paper_white, solid_colour, deepest * view_.scale());
  }
}

}  // namespace activedisks
