// A program's policy as a behaviour blueprint.
#pragma once

#include <string>

#include "efce/job.hpp"

namespace efce {

/// The text of the behaviour file that says what the policy does. Throws `InputError`, with the
/// moves to the node, for an answer that is not a distribution over the actions there.
std::string behaviour_text(const Game& game, const Policy& policy);

}  // namespace efce
