// The refiner that solves one problem over the trunk and all subgames, shared among the ranks.
#pragma once

#include "pipeline/refine/refiner.hpp"

namespace efce {

const Refiner& joint_refiner();

}  // namespace efce
