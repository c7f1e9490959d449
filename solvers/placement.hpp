// Gets threads that should run side by side onto different processors.
#pragma once

#include <span>

namespace efce {

/// The processor that the calling thread is on, or -1 if that is not known.
int current_processor();

/// If the calling thread is on one of the `taken` processors, moves it to another that it may use,
/// and leaves it free to move again. Linux starts and wakes a thread beside the one that asked,
/// and can take a second to notice an idle processor. Returns where the thread is then.
int step_aside(std::span<const int> taken);

}  // namespace efce
