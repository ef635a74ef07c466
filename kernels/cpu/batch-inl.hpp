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
  Zone interior = torus != nullptr ? torus->interior() : outline.far_from_margin();
};

/// The trials, as things stood before the first was made.
struct Batch : Proposals {
  /// Where each trial's disk is.
  Spot from[batch_size];
  /// What lies where that disk was last blocked.
  Spot obstacles[batch_size];

  // Where each trial falls on the grid: the end of its move as a slot would store it, the first
  // slot to look in for overlaps, and the disk's slot before and after.
  Spot shifted_ends[batch_size];
  std::uint32_t windows[batch_size];
  std::uint32_t old_slots[batch_size];
  std::uint32_t new_slots[batch_size];
  /// The trials that end near the edge of a box that is one cell.
  TrialSet with_images = 0;
};

/// What the short cuts found. It holds for a trial until a move upsets it.
struct Verdicts {
  /// The preview found these moves free, or the screen found their last obstacles gone. The batch
  /// holds their slots.
  TrialSet cleared = 0;
  TrialSet rejected = 0;
};

}  // namespace activedisks::cpu::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
