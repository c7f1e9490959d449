// The blueprint of kind `cfr`, which is computed once and then kept in the run folder.
#pragma once

#include "pipeline/job/inputs.hpp"
#include "pipeline/ranks/context.hpp"

namespace efce {

/// Gives the inputs their blueprint from CFR, if they await one. Every rank calls it. The
/// coordinator takes the one in the job's folder if that is whole, and otherwise runs CFR.
void supply_blueprint(const Context& context, Inputs& inputs);

}  // namespace efce
