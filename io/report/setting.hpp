// A job in a few words, for the top of a page.
#pragma once

#include <string>

#include "io/json/json.hpp"

namespace efce::html {

/// Plain text, from a resolved job: the game's parameters, the blueprint, the concept and the cut.
/// It says nothing of a key that the job lacks.
std::string setting_of(const Json& job);

}  // namespace efce::html
