// The first stage: cut the game, evaluate the blueprint at the ports, and share out the slack.
#pragma once

#include <memory>

#include "pipeline/parallel/context.hpp"
#include "pipeline/run/folder.hpp"
#include "pipeline/run/study.hpp"

namespace efce {

enum class Extent { kSizesOnly, kBounds };

/// Every rank calls it. It writes nothing.
std::unique_ptr<Study> prepare(const Context& context, Inputs inputs,
                               Extent extent = Extent::kBounds);

/// The study of a folder's prepared.h5, which must be whole.
std::unique_ptr<Study> open_study(Inputs inputs);

}  // namespace efce
