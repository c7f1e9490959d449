// Removes the gates that neither a constraint nor the objective depends on.
#pragma once

#include "solvers/circuit/circuit.hpp"

namespace efce {

/// The unread gates are the splits and sums of entries that no payoff multiplies, and up to two
/// thirds of a circuit. `remove_dominated` would drop them too, but in far more time.
Circuit remove_unread(Circuit circuit);

}  // namespace efce
