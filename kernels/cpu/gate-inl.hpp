// Puts the trials of a batch to the filter, which knows the forces, the walls and the obstacles.

#if defined(ACTIVEDISKS_GATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_GATE_INL
#undef ACTIVEDISKS_GATE_INL
#else
#define ACTIVEDISKS_GATE_INL
#endif

#include <bit>

#include "kernels/cpu/batch-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// The filter, for one turn. Most trials plainly pass, and are told from the rest a batch at a
/// time. Only those in doubt are put to the filter itself.
class Gate {
 public:
  /// For free disks, whose places in their group have the parity of their ids.
  HWY_INLINE explicit Gate(const Trials& trials)
      : filter_(trials.filter), species_(trials.species), is_open_(filter_.is_open()) {
    if (!is_open_) bound_forces({0, 0}, {filter_.solids.box.x, filter_.solids.box.y});
  }

  HWY_INLINE Gate(const Trials& trials, const Outline& outline, const Residents& disks)
      : filter_(trials.filter), species_(trials.species), is_open_(filter_.is_open()) {
    if (!is_open_) survey(trials, outline, disks);
  }

  /// Whether every move passes, as in the paper's model.
  bool is_open() const { return is_open_; }

  /// The trials that it may refuse, if they start `from` these spots, or from anywhere if null.
  HWY_NOINLINE TrialSet doubts(const Proposals& batch, const Spot* from = nullptr) const {
    if (has_solids_ && from == nullptr) return batch.present;
    alignas(64) std::uint8_t doubted[batch_size]{};
    if (has_solids_) doubt_places(batch.size, from, doubted);
    if (filter_.has_forces) doubt_work(batch, doubted);
    return bits_of(doubted) & batch.present;
  }

  HWY_INLINE bool allows(const Proposals& batch, std::size_t t, Vec2 from) const {
    const std::uint32_t disk = batch.disks[t];
    return filter_.allows({from, batch.moves[t], species_.of(disk),
                           ids_ != nullptr ? ids_[disk] : disk,
                           filter_.has_forces ? batch.luck[t] : 0});
  }

  HWY_NOINLINE bool allows(const Proposals& batch, std::size_t t, Spot from) const {
    return allows(batch, t, origin_ + vector_cast<double>(from.unmarked().point()));
  }

  /// Those of `some` that it refuses, as the disks stood before the batch.
  HWY_NOINLINE TrialSet refusals(const Batch& batch, TrialSet some) const {
    TrialSet refused = 0;
    for (; some != 0; some &= some - 1) {
      const std::size_t t = std::countr_zero(some);
      refused |= TrialSet{!allows(batch, t, batch.from[t])} << t;
    }
    return refused;
  }

 private:
  HWY_NOINLINE void survey(const Trials& trials, const Outline& outline, const Residents& disks) {
    ids_ = filter_.response != 0 ? disks.ids() : nullptr;
    origin_ = vector_cast<double>(trials.origin - Position{outline.inset, outline.inset});
    // A move that the filter allows may yet be refused for going beyond the margin.
    const Bounds ends = widened(outline.size, outline.margin + outline.longest_move);
    const Vec2 corner = vector_cast<double>(trials.origin) + vector_cast<double>(ends.corner);
    filter_ = filter_.within(corner, vector_cast<double>(ends.size));
    is_open_ = filter_.is_open();
    hazards_ = trials.hazards;
    bound_forces(corner, vector_cast<double>(ends.size));
  }

  /// For the moves within a rectangle.
  HWY_NOINLINE void bound_forces(Vec2 corner, Vec2 size) {
    const SolidsView& solids = filter_.solids;
    has_solids_ = solids.has_walls() || solids.has_obstacles();
    const Vec2 out = solids.from_middle(solids.wrapped(corner + 0.5 * size));
    const Vec2 pull = filter_.half_trap * (size + 2.0 * Vec2{std::abs(out.x), std::abs(out.y)});
    // The rest allows for rounding.
    const double rest = 1e-5 * (std::abs(filter_.force.x) + std::abs(filter_.force.y));
    varying_ = vector_cast<float>(1.0001 * (pull + Vec2{std::abs(filter_.response) + rest, rest}));
  }

  /// The compiler makes vector code of these loops, but for the reading of the marks.
  HWY_INLINE void doubt_places(std::size_t size, const Spot* from,
                               std::uint8_t* HWY_RESTRICT doubted) const {
    const Vec2 scale = hazards_->patches_per_tick;
    const Vec2 inside = filter_.solids.wrapped(origin_);
    const auto first = vector_cast<float>(Vec2{inside.x * scale.x, inside.y * scale.y});
    const auto step = vector_cast<float>(scale);
    const int bits = hazards_->column_bits;
    const Point last{(1 << bits) - 1, (1 << hazards_->row_bits) - 1};
    alignas(64) std::int32_t patches[batch_size];
    for (std::size_t t = 0; t < size; ++t) {
      const Point point = from[t].unmarked().point();
      const auto column = static_cast<std::int32_t>(first.x + step.x * static_cast<float>(point.x));
      const auto row = static_cast<std::int32_t>(first.y + step.y * static_cast<float>(point.y));
      patches[t] = (row & last.y) << bits | (column & last.x);
    }
    const std::uint8_t* marks = hazards_->marks.data();
    HWY_UNROLL(8)
    for (std::size_t t = 0; t < size; ++t) doubted[t] = marks[patches[t]];
  }

  HWY_INLINE void doubt_work(const Proposals& batch, std::uint8_t* HWY_RESTRICT doubted) const {
    const Vector2<float> force = filter_.force;
    const Vector2<float> varying = varying_;
    for (std::size_t t = 0; t < batch.size; ++t) {
      const auto x = static_cast<float>(batch.moves[t].x);
      const auto y = static_cast<float>(batch.moves[t].y);
      const float least =
          force.x * x + force.y * y - varying.x * std::abs(x) - varying.y * std::abs(y);
      doubted[t] |= Filter::may_refuse(least, batch.luck[t]) ? 1 : 0;
    }
  }

  Filter filter_;
  SpeciesTable species_;
  bool is_open_;
  bool has_solids_ = false;
  const HazardMap* hazards_ = nullptr;
  /// The most that a force which differs between the trials can be, along each axis.
  Vector2<float> varying_{};
  /// Null unless they matter.
  const std::uint32_t* ids_ = nullptr;
  /// Of the spots, in ticks.
  Vec2 origin_{};
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
