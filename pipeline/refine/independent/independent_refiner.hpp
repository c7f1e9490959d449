// The refiner that keeps the blueprint's trunk, and refines each subgame within its safety bounds.
#pragma once

#include "pipeline/refine/refiner.hpp"

namespace efce {

const Refiner& independent_refiner();

}  // namespace efce
