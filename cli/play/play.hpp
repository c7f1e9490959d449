// `efce play`: simulated games, or games that another program plays over JSON lines.
#pragma once

#include "cli/arguments.hpp"
#include "cli/console/console.hpp"

namespace efce::cli {

void play(const Context& context, const Arguments& arguments, Console& console);

}  // namespace efce::cli
