// The size of a subgame's diagram, found without building it.
#pragma once

#include <cstdint>
#include <optional>

#include "solvers/spaces/diagram.hpp"

namespace efce {

struct DiagramSize {
  std::int64_t flows = 0;
  /// How often a flow is added to a state's mass or to an entry. With situations this is an
  /// estimate.
  std::int64_t terms = 0;
  SplitOrder order = SplitOrder::kShallowest;
};

/// The most memory that `measure_diagram` takes for each flow that it counts.
constexpr std::int64_t kBytesToCountAFlow = 96;

/// Returns the diagram's size in the better order, or nothing if it has over `most_flows` flows in
/// both. A diagram that has far more is told at once. The order does not depend on `most_flows`,
/// unless that is less than the subgame's entries.
std::optional<DiagramSize> measure_diagram(const Region& subgame, std::int64_t most_flows,
                                           Diagram::Scope scope = Diagram::Scope::kSubgame);

}  // namespace efce
