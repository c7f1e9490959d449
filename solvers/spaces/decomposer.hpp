// The splits and sums of a subgame with two players and no chance, where the consistency equations
// describe the plans.
//
// The decomposition is that of Farina, Ling, Fang and Sandholm, "Efficient Regret Minimization
// Algorithm for Extensive-Form Correlated Equilibrium", NeurIPS 2019. Ling and Fang, "Safe Subgame
// Resolving for Extensive Form Correlated Equilibrium", AAAI 2022, restrict it to a subgame.
#pragma once

#include "solvers/spaces/scaled_extensions.hpp"

namespace efce {

/// Every split and sum is of entries. None is kept: listing them costs one pass over the layout.
class Decomposition final : public ScaledExtensions {
 public:
  explicit Decomposition(const Region& subgame) : ScaledExtensions(subgame), subgame_(subgame) {}
  void for_each(ExtensionVisitor& visitor) const override;

 private:
  const Region& subgame_;
};

}  // namespace efce
