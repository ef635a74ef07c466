#include "io/unwrapper.hpp"

namespace activedisks {
namespace {

/// In sides of the box. If some disk steps this far, another may well have stepped past a half.
constexpr double longest_sure_step = 0.4;

/// Whether coordinates that should be unwrapped behave like wrapped ones: some disk jumps most of
/// the way across the box, yet none ever leaves its image of the box. The slack allows for programs
/// that let a particle stray outside before they wrap it.
bool moves_as_if_wrapped(std::span<const Vec2> before, std::span<const Vec2> after, Box box) {
  constexpr double slack = 0.1;
  constexpr double long_jump = 0.75;
  bool jumped = false;
  const auto stays_in_image = [&](double from, double to, double side) {
    const double low = std::min(from, to) / side;
    const double high = std::max(from, to) / side;
    const double image = std::floor((low + high) / 2);
    jumped = jumped || high - low > long_jump;
    return low > image - slack && high < image + 1 + slack;
  };
  for (std::size_t i = 0; i < before.size(); ++i) {
    if (!stays_in_image(before[i].x, after[i].x, box.x) ||
        !stays_in_image(before[i].y, after[i].y, box.y)) {
      return false;
    }
  }
  return jumped;
}

/// Returns the step that is left, in sides.
double move_to_nearest_image(double& x, double before, double side) {
  x += side * std::rint((before - x) / side);
  return std::abs(x - before) / side;
}

}  // namespace

void Unwrapper::follow(StoredFrame& frame, bool may_guess, ReadContext& context) {
  Snapshot& now = frame.snapshot;
  if (frame.ours || (!now.unwrapped && !may_guess)) return previous_.reset();
  guessing_ = guessing_ || !now.unwrapped;
  std::string obstacle;
  if (!frame.traceable) {
    obstacle = "the rows have no ids (name their column with --columns id=NAME)";
  } else if (previous_) {
    obstacle = follow_into(now, may_guess);
    if (!obstacle.empty()) obstacle = fmt::format("at time {} {}", now.time, obstacle);
  }
  if (!obstacle.empty() && (may_guess || previous_)) {
    context.warn("{}, so the file cannot give unwrapped motion", obstacle);
  }
  lost_ = lost_ || !obstacle.empty();
  now.unwrapped = !lost_;
  if (lost_) return previous_.reset();
  if (now.periodic.neither()) {
    frame.unwrapping_from = "the positions as they are";
  } else if (guessing_) {
    frame.unwrapping_from = "the nearest image";
    if (previous_)
      context.warn("the positions are wrapped, and were unwrapped by the nearest image");
  }
  previous_ = {.box = now.box, .positions = now.positions, .box_y = now.box_y, .ids = now.ids};
}

std::string Unwrapper::follow_into(Snapshot& now, bool may_guess) {
  const Box box = now.sides();
  if (now.ids.empty() != previous_->ids.empty() ||
      (now.ids.empty() && now.positions.size() != previous_->positions.size())) {
    return "the set of disks changes, with no ids to follow them by";
  }
  if (now.periodic.neither()) return {};
  if ((now.periodic.x && !same_side(previous_->sides().x, box.x)) ||
      (now.periodic.y && !same_side(previous_->sides().y, box.y))) {
    return "the box changes";
  }
  const std::vector<Vec2> before = last_seen(now);
  if (!guessing_ && !moves_as_if_wrapped(before, now.positions, box)) return {};
  if (!may_guess) return "disks jump by a box length";

  guessing_ = true;
  std::vector<Vec2> unwrapped = now.positions;
  double longest = 0;
  for (std::size_t disk = 0; disk < unwrapped.size(); ++disk) {
    Vec2& r = unwrapped[disk];
    if (now.periodic.x)
      longest = std::max(longest, move_to_nearest_image(r.x, before[disk].x, box.x));
    if (now.periodic.y)
      longest = std::max(longest, move_to_nearest_image(r.y, before[disk].y, box.y));
  }
  if (longest >= longest_sure_step)
    return "a wrapped disk moves nearly half the box (save frames more often, or save image flags)";
  now.positions = std::move(unwrapped);
  return {};
}

std::vector<Vec2> Unwrapper::last_seen(const Snapshot& now) {
  if (now.ids == previous_->ids) return std::move(previous_->positions);
  for (std::size_t disk = 0; disk < previous_->ids.size(); ++disk) {
    departed_[previous_->ids[disk]] = previous_->positions[disk];
  }
  std::vector<Vec2> seen = now.positions;
  for (std::size_t disk = 0; disk < seen.size(); ++disk) {
    if (const auto entry = departed_.extract(now.ids[disk])) seen[disk] = entry.mapped();
  }
  return seen;
}

}  // namespace activedisks
