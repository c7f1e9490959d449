// The conditions that make a table part of a plan: flow equations and signs.
#pragma once

#include <span>
#include <string>

#include "model/decomposition/region.hpp"

namespace efce {

/// How far a flow equation may be off, and an entry below zero.
constexpr double kFlowTolerance = 1e-9;

struct FlowFault {
  /// Infinite for an entry that is not a number.
  double error = 0;
  /// Names the equation or the entry, if the error is over `kFlowTolerance`.
  std::string description;
};

/// Checks all that involves the region's own entries. An entry that is out of bounds is named in
/// preference to the equations that it breaks.
FlowFault worst_flow_fault(const Region& region, std::span<const double> table);

/// As `query --pair` takes it: "3:1,0:0".
std::string pair_text(const PerPlayer<SequenceName>& pair);

}  // namespace efce
