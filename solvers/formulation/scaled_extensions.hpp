// A subgame's entries as scaled extensions: a list of splits and sums that fills its table. Any
// shares at the splits give a plan, and every plan comes from some shares, so no solver needs to
// enforce the flow equations.
//
// The decomposition is that of Farina, Ling, Fang and Sandholm, "Efficient Regret Minimization
// Algorithm for Extensive-Form Correlated Equilibrium", NeurIPS 2019. Ling and Fang, "Safe Subgame
// Resolving for Extensive Form Correlated Equilibrium", AAAI 2022, restrict it to a subgame.
#pragma once

#include <span>

#include "model/decomposition/region.hpp"

namespace efce {

/// The entries of one infoset's actions against one opposing sequence.
struct ActionEntries {
  Entry start;
  std::uint32_t stride = 0;
  std::uint32_t count = 0;

  [[nodiscard]] Entry operator[](std::uint32_t action) const {
    return Entry(start + action * stride);
  }
};

class ExtensionVisitor {
 public:
  virtual ~ExtensionVisitor() = default;
  /// `whole` is shared out among `parts`. Any shares at all give a plan.
  virtual void split(Entry whole, ActionEntries parts) = 0;
  /// `whole` is the sum of `parts`.
  virtual void sum(Entry whole, ActionEntries parts) = 0;
};

/// Gives the visitor each split and sum. Each entry that the subgame owns is written by exactly one
/// of them, which comes after those that write the entries that it reads.
void for_each_extension(const Region& subgame, ExtensionVisitor& visitor);

/// Fills the table in place. It comes in with the borrowed entries, and with shares in the place
/// of each split's parts. A split whose shares are all 0 is even.
void expand_shares(const Region& subgame, std::span<double> table);

}  // namespace efce
