// A subgame's entries as scaled extensions: a list of splits and sums that fills its table.
#pragma once

#include <span>

#include "model/region.hpp"

namespace efce {

/// The entries of one infoset's actions against one opposing sequence.
struct Actions {
  Entry start = 0;
  std::uint32_t stride = 0;
  std::uint32_t count = 0;

  [[nodiscard]] Entry operator[](std::uint32_t action) const { return start + action * stride; }
};

class StepVisitor {
 public:
  virtual ~StepVisitor() = default;
  /// `whole` is shared out among `parts`. Any shares at all give a plan.
  virtual void split(Entry whole, Actions parts) = 0;
  /// `whole` is the sum of `parts`.
  virtual void sum(Entry whole, Actions parts) = 0;
};

/// Each own entry is written by one step, after the entries that the step reads.
void for_each_step(const Region& subgame, StepVisitor& visitor);

/// Fills the table in place. It comes in with the borrowed entries, and with weights in the place
/// of each split's parts. A split whose weights are all 0 is even.
void expand_weights(const Region& subgame, std::span<double> table);

}  // namespace efce
