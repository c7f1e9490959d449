// Finds the advice that no feasible plan gives. In a centipede, a gain within the tolerance at each
// move sustains almost any welfare, and the prices that would rule it out are too large for
// floating point. Backward induction on the constraints rules it out exactly.
//
// Fixing a choice at each maximum makes a constraint linear, and no larger. One pass back, with the
// minimum at each split, gives its least value over all plans. Its value under any plan is that
// least one, plus each wire of a split times that wire's excess over the split's minimum. So if the
// least value is already 0, every wire with an excess is 0 in all feasible plans.
#pragma once

#include <span>
#include <vector>

#include "solvers/circuit/circuit.hpp"

namespace efce {

/// A flag for each wire of a circuit, which is set if the wire is 0 in every feasible plan. It is
/// empty if there is no such wire.
using ZeroWires = std::vector<std::uint8_t>;

/// Searches a circuit that has no inputs. The work is capped, so some forced zeros may be missed.
ZeroWires find_forced_zeros(const Circuit& circuit);

/// The circuit without these wires. Its inputs and outputs stay, and its forms may be empty.
/// `shares` is by entry, and an action that is removed from a split gets the share 0.
Circuit remove_zeros(Circuit circuit, const ZeroWires& zeros, std::span<double> shares);

}  // namespace efce
