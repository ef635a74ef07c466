// What a batch of trials works on.

#if defined(ACTIVEDISKS_BATCH_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef ACTIVEDISKS_BATCH_INL
#undef ACTIVEDISKS_BATCH_INL
#else
#define ACTIVEDISKS_BATCH_INL
#endif

#include "kernels/cpu/proposer-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace activedisks::cpu::HWY_NAMESPACE {

/// A cell's disks, laid out on the slot grid.
struct Table {
  SlotGrid grid;
  Spot* spots;
  std::uint32_t* blockers;
  const Outline& outline;
  /// Takes the moves that end near its edges, if the box is one cell.
  Torus* torus = nullptr;

  Zone allowed = outline.allowed();
  /// A move that ends here has no images, and no move from either end goes beyond the margin.
  Zone interior = torus != nullptr ? torus->interior() : outline.sheltered();
};

/// The trials, as things stood before the first was made.
struct Batch : Proposals {
  /// Where each trial's disk is.
  Spot from[batch_size];
  /// What lies where that disk was last blocked.
  Spot obstacles[batch_size];

  // Each trial's route: all that its test and its move need to know of the grid.
  Spot stamped_ends[batch_size];
  std::uint32_t windows[batch_size];
  std::uint32_t old_slots[batch_size];
  std::uint32_t new_slots[batch_size];
};

/// What the short cuts found. It holds for a trial until a disk nearby moves.
struct Verdicts {
  /// These have their routes in the batch. A preview has accepted them, or the screen passed them.
  TrialSet routed = 0;
  TrialSet rejected = 0;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
