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

/// The filter, for one turn.
class Gate {
 public:
  /// For free disks, whose places in their group have the parity of their ids.
  HWY_INLINE explicit Gate(const Trials& trials)
      : filter_(trials.filter), species_(trials.species), is_open_(filter_.is_open()) {}

  HWY_INLINE Gate(const Trials& trials, const Outline& outline, const Residents& disks)
      : Gate(trials) {
    if (is_open_) return;
    ids_ = filter_.response != 0 ? disks.ids() : nullptr;
    origin_ = vector_cast<double>(trials.origin - Position{outline.inset, outline.inset});
    // A move that the filter allows may yet be refused for going beyond the margin.
    const Bounds ends = widened(outline.size, outline.margin + outline.longest_move);
    filter_ = filter_.within(vector_cast<double>(trials.origin) + vector_cast<double>(ends.corner),
                             vector_cast<double>(ends.size));
    is_open_ = filter_.is_open();
  }

  /// Whether every move passes, as in the paper's model.
  bool is_open() const { return is_open_; }

  HWY_INLINE bool allows(const Proposals& batch, std::size_t t, Vec2 from) const {
    const std::uint32_t disk = batch.disks[t];
    return filter_.allows({from, batch.moves[t], species_.of(disk), id_of(disk),
                           filter_.has_forces ? batch.luck[t] : 0});
  }

  HWY_NOINLINE bool allows(const Proposals& batch, std::size_t t, Spot from) const {
    return allows(batch, t, place_of(from));
  }

  /// Rejects the cleared moves that it refuses. The mover asks about the others in their turn.
  HWY_NOINLINE void sift(const Batch& batch, Verdicts& verdicts) const {
    TrialSet refused = 0;
    for (TrialSet some = verdicts.cleared & batch.present; some != 0; some &= some - 1) {
      const std::size_t t = std::countr_zero(some);
      refused |= TrialSet{!allows(batch, t, place_of(batch.from[t]))} << t;
    }
    verdicts = {verdicts.cleared & ~refused, verdicts.rejected | refused};
  }

 private:
  HWY_INLINE std::uint32_t id_of(std::uint32_t disk) const {
    return ids_ != nullptr ? ids_[disk] : disk;
  }
  HWY_INLINE Vec2 place_of(Spot spot) const {
    return origin_ + vector_cast<double>(spot.unmarked().point());
  }

  Filter filter_;
  SpeciesTable species_;
  bool is_open_;
  /// Null unless they matter.
  const std::uint32_t* ids_ = nullptr;
  /// Of the spots, in ticks.
  Vec2 origin_{};
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
