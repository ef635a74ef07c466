// Has Highway compile the file that HWY_TARGET_INCLUDE names once for each instruction set, so it
// has no include guard. Every lane is rounded as a plain number would be, so that no result depends
// on the set.

#undef HWY_DISABLED_TARGETS
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
