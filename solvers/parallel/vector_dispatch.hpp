// Compiles the file that `HWY_TARGET_INCLUDE` names once for each instruction set, through Highway.
// That file includes this one each time, so it has no guard.

// Kernels need a lane count that is known when compiling, and SSSE3 adds nothing worth its time.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128)

#include <hwy/foreach_target.h>
// highway.h must follow foreach_target.h.
#include <hwy/highway.h>
